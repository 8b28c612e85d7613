package example.acme;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.serve.AlertListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** A payment provider's own application. Cardlane starts with it and picks up the two beans. */
@SpringBootApplication
public class AcmeApplication {
  private static final Logger LOG = LoggerFactory.getLogger(AcmeApplication.class);

  public static void main(String[] args) {
    SpringApplication.run(AcmeApplication.class, args);
  }

  @Bean
  AdapterType acme() {
    return new AcmeType();
  }

  @Bean
  AlertListener onCall() {
    return (alert, message) -> LOG.warn("For the person on call, {}: {}", alert.code(), message);
  }
}
