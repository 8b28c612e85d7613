package io.cardlane.acquirer.rede;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RedeTest extends AdapterContract {
  @Override
  protected AdapterType type() {
    return new RedeType();
  }

  @Override
  protected Fixtures fixtures() {
    return RedeFixtures.get();
  }

  @Test
  void aLiveMerchantNumberLosesItsLeadingZeros() {
    Credentials credentials = fixtures().caller("clientId", "00120").credentials();
    Adapter live = type().create(new AdapterType.Setup(true, type().defaultUrls(true), Map.of()));

    assertThat(live.oauth(credentials).orElseThrow().client()).isEqualTo("120");
    assertThat(adapter().oauth(credentials).orElseThrow().client()).isEqualTo("00120");
  }

  @Test
  void aRefundCallbackIsOnlyAHint() {
    String callback =
        Json.text("{'type':'refund','tid':'77','refundId':'r-1','status':'Done','amount':5000}");

    assertThat(notices(read(fixtures().caller(), callback)))
        .containsExactly(new Notice("77:r-1:Done", null, "77", new Notice.Hint()));
    assertThat(notices(read(fixtures().caller(), callback.replace("\"refund\"", "\"other\""))))
        .isEmpty();
  }
}
