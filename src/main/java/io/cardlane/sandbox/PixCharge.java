package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.PixDialect.Problem;
import io.cardlane.sandbox.wire.WireResponse;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One charge on the simulated PSP's books, with its payment and refunds. */
final class PixCharge {
  private static final Pattern REAIS = Pattern.compile("\\d{1,10}\\.\\d{2}");
  private static final String ACTIVE = "ATIVA";
  private static final String PAID = "CONCLUIDA";
  private static final String REMOVED = "REMOVIDA_PELO_USUARIO_RECEBEDOR";
  private static final String REFUNDING = "EM_PROCESSAMENTO";
  private static final String REFUNDED = "DEVOLVIDO";

  final String txid;
  final String client;
  final String endToEndId = "E" + RandomIds.digits(20) + RandomIds.hex(11);
  final String code;

  /** VTEX's id, once the Gateway has heard of this charge. */
  volatile String paymentId = "";

  private final Clock clock;
  private final Instant createdAt;
  private final String location = "pix.sandbox.example/qr/v2/" + RandomIds.hex(32);
  private final Map<String, ObjectNode> refunds = new LinkedHashMap<>();
  private ObjectNode terms;
  private String status = ACTIVE;
  private Instant paidAt = Instant.EPOCH;
  private int revision;

  PixCharge(String client, String txid, ObjectNode terms, Clock clock) {
    this.client = client;
    this.txid = txid;
    this.terms = terms;
    this.clock = clock;
    this.createdAt = clock.instant();
    this.code = BrCode.of(location, "LIVRARIA EXEMPLO", "RECIFE");
  }

  /** The amount in centavos, or 0 if it is not written as the standard asks. */
  static long centavos(JsonNode reais) {
    return reais.isTextual() && REAIS.matcher(reais.asText()).matches()
        ? Long.parseLong(reais.asText().replace(".", ""))
        : 0;
  }

  synchronized String key() {
    return terms.path("chave").asText();
  }

  synchronized boolean isPaid() {
    return status.equals(PAID);
  }

  synchronized WireResponse revise(ObjectNode changed, PixDialect dialect) {
    if (dialect == PixDialect.EFI || !status.equals(ACTIVE)) {
      return dialect.report(Problem.DUPLICATE_CHARGE);
    }
    if (!changed.equals(terms)) {
      terms = changed;
      revision++;
    }
    return describe(201);
  }

  synchronized WireResponse remove(JsonNode request, PixDialect dialect) {
    if (request.size() != 1 || !request.path("status").asText().equals(REMOVED)) {
      return dialect.report(Problem.INVALID_CHARGE);
    }
    if (!status.equals(ACTIVE)) {
      return dialect.report(Problem.NOT_ACTIVE);
    }
    status = REMOVED;
    revision++;
    return describe(200);
  }

  synchronized boolean pay() {
    if (!isPayable()) {
      return false;
    }
    status = PAID;
    paidAt = clock.instant();
    return true;
  }

  synchronized WireResponse refund(String id, JsonNode reais, PixDialect dialect) {
    if (refunds.containsKey(id)) {
      return dialect.report(Problem.DUPLICATE_REFUND);
    }
    if (centavos(reais) == 0 || centavos(reais) > amount() - sum(REFUNDED) - sum(REFUNDING)) {
      return dialect.report(Problem.INVALID_REFUND);
    }
    ObjectNode refund =
        WireResponse.object()
            .put("id", id)
            .put("rtrId", "D" + RandomIds.digits(20) + RandomIds.hex(11))
            .put("valor", reais.asText())
            .put("status", REFUNDING);
    refund.putObject("horario").put("solicitacao", clock.instant().toString());
    refunds.put(id, refund);
    return WireResponse.of(201, refund);
  }

  /** Ends the refunds in progress, and says whether there were any. */
  synchronized boolean finishRefunds(boolean succeed) {
    List<ObjectNode> open = refunds(REFUNDING).toList();
    for (ObjectNode refund : open) {
      if (succeed) {
        refund
            .put("status", REFUNDED)
            .withObjectProperty("horario")
            .put("liquidacao", clock.instant().toString());
      } else {
        refund.put("status", "NAO_REALIZADO").put("motivo", "Saldo insuficiente.");
      }
    }
    return !open.isEmpty();
  }

  synchronized WireResponse describeRefund(String id, PixDialect dialect) {
    ObjectNode refund = refunds.get(id);
    return refund == null ? dialect.report(Problem.NO_REFUND) : WireResponse.of(200, refund);
  }

  synchronized WireResponse describe(int httpStatus) {
    ObjectNode charge =
        terms
            .deepCopy()
            .put("txid", txid)
            .put("revisao", revision)
            .put("status", status)
            .put("location", location);
    charge
        .putObject("calendario")
        .put("criacao", createdAt.toString())
        .put("expiracao", lifeSeconds());
    if (isPaid()) {
      charge.putArray("pix").add(transfer());
    } else {
      charge.put("pixCopiaECola", code);
    }
    return WireResponse.of(httpStatus, charge);
  }

  /** The payment, as look-ups and webhooks show it. */
  synchronized ObjectNode transfer() {
    ObjectNode transfer =
        WireResponse.object()
            .put("endToEndId", endToEndId)
            .put("txid", txid)
            .put("chave", key())
            .put("valor", terms.at("/valor/original").asText())
            .put("horario", paidAt.toString());
    refunds
        .values()
        .forEach(refund -> transfer.withArrayProperty("devolucoes").add(refund.deepCopy()));
    return transfer;
  }

  synchronized Books books() {
    return new Books(
        1, isPayable() ? amount() : 0, isPaid() ? amount() : 0, sum(REFUNDED), sum(REFUNDING));
  }

  /** An expired charge stays ATIVA: the standard has no status for it. */
  private boolean isPayable() {
    return status.equals(ACTIVE) && clock.instant().isBefore(createdAt.plusSeconds(lifeSeconds()));
  }

  private int lifeSeconds() {
    return terms.at("/calendario/expiracao").asInt(86_400);
  }

  private long amount() {
    return centavos(terms.at("/valor/original"));
  }

  private Stream<ObjectNode> refunds(String wanted) {
    return refunds.values().stream()
        .filter(refund -> refund.path("status").asText().equals(wanted));
  }

  private long sum(String wanted) {
    return refunds(wanted).mapToLong(refund -> centavos(refund.path("valor"))).sum();
  }
}
