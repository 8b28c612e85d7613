package io.cardlane.acquirer.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.rede.RedeFixtures;
import io.cardlane.acquirer.rede.RedeType;
import io.cardlane.yaml.TextFile;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RedeMappingTest extends AdapterContract {
  @Override
  protected AdapterType type() {
    return MappingType.parse("rede.yaml", TextFile.read(Path.of("docs/examples/rede.yaml")));
  }

  @Override
  protected Fixtures fixtures() {
    return RedeFixtures.get();
  }

  @Test
  void onlyItsSearchOfRefundsInfersAbsence() {
    assertThat(adapter().infersAbsence()).containsExactly(LookUp.REFUND);
  }

  /** The suite leaves out the cases of what an adapter does not offer. */
  @Test
  void itOffersAllThatTheJavaAdapterDoes() {
    AdapterType java = new RedeType();

    assertThat(adapter().capabilities())
        .isEqualTo(
            java.create(new AdapterType.Setup(false, java.defaultUrls(false), Map.of()))
                .capabilities());
  }
}
