package io.cardlane.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.ledger.PaymentKey;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes one tokenised Create again and again, each time with new ids that look random. */
final class Creates {
  private static final String PAYMENT = "P".repeat(32);
  private static final String TRANSACTION = "T".repeat(32);
  private static final String ORDER = "O".repeat(13);
  private static final String MERCHANT = "MMMM";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final String BODY =
      """
      {"paymentId":"%2$s","transactionId":"%3$s","orderId":"%4$s","reference":"504211","merchantName":"bookshop",\
      "paymentMethod":"Visa","paymentMethodCustomCode":null,"shopperInteraction":"ecommerce","value":31.90,"referenceValue":31.90,\
      "currency":"BRL","installments":1,"installmentsInterestRate":0,"installmentsValue":31.90,"deviceFingerprint":"40213377",\
      "ipAddress":"203.0.113.24","secureProxyUrl":"%1$s/payments/%2$s/proxy?hash=5d41402abc4b2a76b9719d911017c592",\
      "callbackUrl":"%1$s/transactions/%3$s/payments/%2$s/callback?accountName=bookshop&X-VTEX-signature=7d793037a0760186574b0282f2f435e7",\
      "returnUrl":"https://bookshop.example/checkout/orderPlaced?og=%4$s","url":"https://bookshop.example/admin/orders/%4$s",\
      "card":{"numberToken":"#vtex#token#91c3e0a#number#","holderToken":"#vtex#token#91c3e0a#holder#","cscToken":"#vtex#token#91c3e0a#csc#",\
      "bin":"423564","numberLength":16,"cscLength":3,"expiration":{"month":"01","year":"2035"},"document":"12345678909"},\
      "miniCart":{"shippingValue":1.00,"taxValue":0,"buyer":{"id":"0b7e6c1e-55aa-4c0d-9d0e-3f1f6f0c2a11","firstName":"Test","lastName":"Buyer",\
      "document":"12345678909","documentType":"cpf","email":"buyer@example.com","phone":"+5581999990000","isCorporate":false},\
      "shippingAddress":%5$s,"billingAddress":%5$s,"items":[%6$s,%6$s]},"merchantSettings":[]}""";
  private static final String ADDRESS =
      """
      {"country":"BRA","street":"Rua do Sol","number":"210","complement":"Apto 32","neighborhood":"Boa Vista","postalCode":"50060000","city":"Recife","state":"PE"}""";
  private static final String ITEM =
      """
      {"id":"4021","name":"Pocket atlas, second edition","price":15.45,"quantity":1,"discount":0,"deliveryType":"Normal","categoryId":"7","sellerId":"1"}""";

  final int bodyLength;
  private final byte[] request;
  private final int merchants;
  private final int[][] places;

  Creates(String upstreamUrl, int merchants) {
    String body = BODY.formatted(upstreamUrl, PAYMENT, TRANSACTION, ORDER, ADDRESS, ITEM);
    String text =
        "POST /payments HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nX-PROVIDER-API-AppKey: store-"
            + MERCHANT
            + "\r\nX-PROVIDER-API-AppToken: bench-token-"
            + MERCHANT
            + "\r\nContent-Length: "
            + body.length()
            + "\r\n\r\n"
            + body;
    this.bodyLength = body.length();
    this.request = text.getBytes(UTF_8);
    this.merchants = merchants;
    this.places =
        Stream.of(PAYMENT, TRANSACTION, ORDER, MERCHANT)
            .map(
                mark ->
                    Pattern.compile(mark)
                        .matcher(text)
                        .results()
                        .mapToInt(match -> match.start())
                        .toArray())
            .toArray(int[][]::new);
  }

  static String merchantNumber(long number) {
    return Long.toString(10_000 + number).substring(1);
  }

  PaymentKey key(long serial) {
    return new PaymentKey("store-" + merchantNumber(serial % merchants), id(serial));
  }

  ByteBuf write(ByteBufAllocator allocator, long serial) {
    ByteBuf buffer = allocator.ioBuffer(request.length).writeBytes(request);
    String transaction = id(~serial);
    String[] values = {
      id(serial), transaction, transaction.substring(19), merchantNumber(serial % merchants)
    };
    for (int field = 0; field < values.length; field++) {
      for (int place : places[field]) {
        buffer.setCharSequence(place, values[field], StandardCharsets.US_ASCII);
      }
    }
    return buffer;
  }

  private static String id(long serial) {
    SplittableRandom random = new SplittableRandom(serial);
    return HEX.toHexDigits(random.nextLong()) + HEX.toHexDigits(random.nextLong());
  }
}
