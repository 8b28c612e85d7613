package io.cardlane.cli;

import io.cardlane.tools.init.FileSchema;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "schema", description = "Print the JSON Schema of a kind of file, for editors.")
final class SchemaCommand extends PrintingCommand implements Callable<Integer> {

  @Parameters(paramLabel = "KIND", description = "settings, mapping or allowlist.")
  private FileSchema schema = FileSchema.SETTINGS;

  @Override
  public Integer call() {
    out().print(schema.text());
    return Exit.DONE;
  }
}
