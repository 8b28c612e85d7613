package io.cardlane.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.ledger.Database;
import io.cardlane.model.Secret;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresUrlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "postgres://ann:hunter2@db/pay | //db/pay | ann | hunter2",
        "postgresql://ann%40corp:hunter%2F%3F%25%C3%A9+@db:6432/pay | //db:6432/pay | ann@corp | hunter/?%é+",
        "postgres://ann@corp:hunter@2:#@db/pay | //db/pay | ann@corp | hunter@2:#",
        "postgres://ann@[::1]:5432,db2/my%20db+1 | //[::1]:5432,db2/my+db%2B1 | ann |",
        "postgres://db?user=ann&password=hunter%262 | //db/ | ann | hunter&2",
        "postgres://db/pay?sslmode=require&channel_binding=require | //db/pay?sslmode=require&channelBinding=require | |",
        "jdbc:postgresql://db/pay?user=a@b | //db/pay?user=a@b | |"
      })
  void theUserAndPasswordAreTakenOutOfTheUrl(
      String url, String jdbc, String user, String password) {
    assertThat(PostgresUrl.parse(url))
        .isEqualTo(
            new Database.Postgres(
                "jdbc:postgresql:" + jdbc, user, password == null ? null : new Secret(password)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "postgres://ann:hunter/2@db/pay",
        "postgres://ann:12/hunter@db/pay",
        "postgres://ann:12?hunter=2@db/pay",
        "postgres://ann:%hunter@db/pay",
        "postgres://ann:hunter2",
        "jdbc:postgresql://ann:hunter2@db/pay",
        "mysql://ann:hunter2@db/pay"
      })
  void aUrlThatCannotBeReadForCertainIsRefusedWithoutBeingQuoted(String url) {
    assertThatThrownBy(() -> PostgresUrl.parse(url))
        .hasMessageContaining("%25")
        .hasMessageNotContaining("hu")
        .hasNoCause();
  }
}
