package io.cardlane.allowlist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetTest {
  @Test
  void thePathAndQueryAreKeptByteForByte() {
    Target target =
        Target.parse("HTTPS://Store.Example:443/a/%41b:c/?X-Sig=a%2Fb+c&u=https://x/../y;z");

    assertThat(target.pathAndQuery()).isEqualTo("/a/%41b:c/?X-Sig=a%2Fb+c&u=https://x/../y;z");
    assertThat(target.path()).isEqualTo("/a/%41b:c/");
    assertThat(target.authority()).isEqualTo("store.example");
    assertThat(target).hasToString("https://store.example");
  }

  @ParameterizedTest
  @CsvSource({
    "https://a.example, a.example, 443, /",
    "http://a.example?q=1, a.example, 80, /?q=1",
    "https://127.0.0.1:8443/x, 127.0.0.1, 8443, /x",
    "https://[0:0:0:0:0:0:0:1]:9/x, ::1, 9, /x",
    "https://my_service.internal/x, my_service.internal, 443, /x"
  })
  void ordinaryUrlsAreRead(String url, String host, int port, String pathAndQuery) {
    Target target = Target.parse(url);

    assertThat(List.of(target.host(), target.port(), target.pathAndQuery()))
        .containsExactly(host, port, pathAndQuery);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ftp://a.example/hush                  | https://
      //a.example/hush                      | https://
      https:/a.example/hush?u=https://b/    | https://
      https:///hush                         | 1 to 253
      https://good.example@a.example/hush   | user info
      https://a.example:1@b.example/hush    | user info
      https://a.example\\@b.example/hush    | backslash
      https://a.example#@b.example/hush     | fragment
      https://a.example./hush               | ends with a dot
      https://a..example/hush               | valid name
      https://a%2eexample/hush              | valid name
      https://*.example/hush                | valid name
      https://\u0430.example/hush           | non-ASCII
      https://a\u3002example/hush           | non-ASCII
      https://2130706433/hush               | numeric
      https://0x7f000001/hush               | numeric
      https://127.1/hush                    | numeric
      https://0177.0.0.1/hush               | numeric
      https://127.0.0.0x1/hush              | numeric
      https://[::ffff:127.0.0.1]/hush       | IPv4 address written as IPv6
      https://[::ffff:7f00:1]/hush          | IPv4 address written as IPv6
      https://[::1%25lo]/hush               | zone
      https://[127.0.0.1]/hush              | IPv6
      https://[::1]x/hush                   | IPv6
      https://a.example:/hush               | port
      https://a.example:0443/hush           | port
      https://a.example:65536/hush          | port
      https://a.example:+443/hush           | port
      https://a.example/x/../hush           | dot segment
      https://a.example/x/%2e%2E/hush       | dot segment
      https://a.example/x/..%20/hush        | dot segment
      https://a.example/./hush              | dot segment
      https://a.example/x/..;/hush          | ; parameter
      https://a.example//hush               | double slash
      https://a.example/x%2fhush            | encoded separator
      https://a.example/x%5Chush            | encoded separator
      https://a.example/x%252fhush          | encoded separator
      https://a.example/hush%3f             | encoded separator
      https://a.example/hush%3bx            | encoded separator
      https://a.example/hush%00             | control
      https://a.example/hush%0d%0aX:1       | control
      https://a.example/x%c0%afhush         | non-ASCII
      https://a.example/hush%4              | broken
      https://a.example/hush%u002f          | broken
      https://a.example/hush?a=b c          | space
      """)
  void anAmbiguousSpellingIsRefusedWithoutBeingQuoted(String url, String reason) {
    assertThatThrownBy(() -> Target.parse(url))
        .isInstanceOf(MalformedUrlException.class)
        .hasMessageContaining(reason)
        .hasMessageNotContaining("hush");
  }

  @Test
  void aLineBreakOrAHugeUrlIsRefused() {
    assertThatThrownBy(() -> Target.parse("https://a.example/?a\r\nHost:b"))
        .hasMessageContaining("control");
    assertThatThrownBy(() -> Target.parse("https://a.example/" + "a".repeat(9000)))
        .hasMessageContaining("8192");
  }
}
