package io.cardlane;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.acquirer.mapping.MappingType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CODE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.cardlane");

  @ParameterizedTest(name = "{0} uses only {1}")
  @CsvSource({
    "model, model",
    "yaml, model",
    "certs, model",
    "audit, model",
    "acquirer, model yaml",
    "allowlist, model yaml",
    "ledger, model audit",
    "egress, model acquirer allowlist audit certs",
    "payment, model acquirer audit egress ledger",
    "merchant, model acquirer audit egress ledger payment",
    "protocol, model yaml acquirer audit ledger payment merchant",
    "review, model yaml acquirer allowlist audit certs",
    "reconcile, model yaml acquirer egress ledger payment",
    "console, model yaml acquirer audit egress ledger payment reconcile review",
    "sandbox, model allowlist certs",
    "tools.conformance, model certs sandbox"
  })
  void aPackageUsesOnlyThoseBelowIt(String name, String below) {
    String[] allowed = packages(name + " " + below);
    noClasses()
        .that()
        .resideInAnyPackage(packages(name))
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.cardlane..").and(not(resideInAnyPackage(allowed))))
        .check(CODE);
  }

  @Test
  void thePublicApiImportsNothingInternal() {
    String[] api = {"io.cardlane.acquirer", "io.cardlane.model"};
    noClasses()
        .that()
        .resideInAnyPackage(api)
        .should()
        .dependOnClassesThat(resideInAPackage("io.cardlane..").and(not(resideInAnyPackage(api))))
        .check(CODE);
  }

  @Test
  void onlyServeTouchesSpringBootOrASpringContext() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("serve"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.springframework.boot..",
            "org.springframework.context..",
            "org.springframework.beans..",
            "io.github.resilience4j.springboot3..")
        .check(CODE);
  }

  @Test
  void noTwoClassesShareAName() {
    Map<String, List<String>> byName =
        CODE.stream()
            .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
            .collect(groupingBy(JavaClass::getSimpleName, mapping(JavaClass::getName, toList())));

    assertThat(byName.values()).isNotEmpty().filteredOn(names -> names.size() > 1).isEmpty();
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.cardlane.(**)").should().beFreeOfCycles().check(CODE);
  }

  @Test
  void onlyTheDemoAndTheCommandsLoadCodeThatHoldsCardNumbers() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("sandbox tools.conformance tools.demo cli"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("sandbox tools.conformance tools.demo"))
        .check(CODE);
  }

  @Test
  void onlyEgressOpensAnOutboundConnection() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("egress sandbox"))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "reactor\\.netty\\.(http\\.client\\..*|tcp\\.TcpClient)|java\\.net\\.(http\\..*|(Http)?URLConnection)|javax\\.net\\.(ssl\\.SSL)?SocketFactory|io\\.netty\\.bootstrap\\.Bootstrap|.*\\.WebClient")
        .orShould()
        .callCodeUnitWhere(target(owner(nameMatching("java\\.net\\.Socket|.*\\.SocketChannel"))))
        .check(CODE);
  }

  @Test
  void filesInTheJarAreReadInOneWay() {
    noClasses()
        .that()
        .doNotHaveSimpleName("TextFile")
        .should()
        .callCodeUnitWhere(target(nameMatching("getResource(AsStream)?")))
        .check(CODE);
  }

  @Test
  void adaptersArePure() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("acquirer"))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "(reactor|org\\.springframework|io\\.netty|org\\.slf4j)\\..*|java\\.nio\\.file\\.Files|java\\.time\\.Clock|.*Random")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(UUID.class, "randomUUID")
        .check(CODE);
  }

  @Test
  void thePaymentStateAndRulesArePure() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("payment.state payment.rules"))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "(reactor|org\\.slf4j|io\\.cardlane\\.egress)\\..*|java\\.time\\.Clock|.*(Random|Store)")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(CODE);
  }

  /**
   * The settings and {@code init} hand a mapping its file, and the commands that examine one look
   * inside.
   */
  @Test
  void nothingOutsideAnAdapterDependsOnIt() {
    slices().matching("io.cardlane.acquirer.(*)..").should().notDependOnEachOther().check(CODE);
    noClasses()
        .that()
        .resideOutsideOfPackage("io.cardlane.acquirer.*..")
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.cardlane.acquirer.*..")
                .and(not(belongToAnyOf(MappingType.class, MappingInspector.class))))
        .check(CODE);
  }

  @Test
  void noAcquirerIsNamedOutsideItsAdapterAndItsSimulator() throws IOException {
    Pattern names =
        Pattern.compile("\\b(rede|cielo|stripe|adyen|cybersource)\\b", Pattern.CASE_INSENSITIVE);
    List<Path> offenders = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (!file.toUri().getPath().matches(".*/io/cardlane/(acquirer/\\w+|sandbox|tools/demo)/.*")
            && names.matcher(Files.readString(file)).find()) {
          offenders.add(file);
        }
      }
    }
    assertThat(offenders).isEmpty();
  }

  private static String[] packages(String names) {
    return Stream.of(names.split(" "))
        .map(name -> "io.cardlane." + name + "..")
        .toArray(String[]::new);
  }
}
