package io.cardlane.acquirer.pix;

import static io.cardlane.acquirer.contract.Step.AUTHORIZE;
import static io.cardlane.acquirer.contract.Step.CANCEL;
import static io.cardlane.acquirer.contract.Step.CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_CANCEL;
import static io.cardlane.acquirer.contract.Step.FIND_PAYMENT;
import static io.cardlane.acquirer.contract.Step.FIND_REFUND;
import static io.cardlane.acquirer.contract.Step.PROBE;
import static io.cardlane.acquirer.contract.Step.REFUND;
import static io.cardlane.acquirer.contract.Step.TOTALS;

import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A Pix PSP's side of the wire. */
final class PixFixtures {
  static final String TXID = "CARDLANE00" + Case.REFERENCE;
  static final String E2E = "E00000000202601151201aB3dE5gH7jK";
  private static final String COB = " /cob/" + TXID;
  private static final String DEVOLUCAO = " /pix/" + E2E + "/devolucao/" + Case.OPERATION;
  static final String LOCATION = "pix.example.com/qr/v2/5f0c1e7a9b3d4c62a8e1d7f4b2c6093e";
  static final String CODE =
      "00020101021226760014br.gov.bcb.pix2554"
          + LOCATION
          + "5204000053039865802BR5912LOJA EXEMPLO6009SAO PAULO62070503***63043963";
  private static final String OPEN = charge("ATIVA", "11:50", ",'pixCopiaECola':'" + CODE + "'");
  private static final String PAID =
      charge("CONCLUIDA", "11:50", ",'pix':[{'endToEndId':'" + E2E + "','valor':'157.00'}]");
  private static final String SECOND = "E00000000202601151202zY9xW7vU5tS";
  private static final String TO_SECOND = DEVOLUCAO.replace(E2E, SECOND);
  private static final String ALL_BACK = transfer(E2E, returned("R0", "157.00", "DEVOLVIDO"));
  private static final String REMOVED = charge("REMOVIDA_PELO_USUARIO_RECEBEDOR", "11:50", "");

  private static final List<Case> CHARGES =
      List.of(
          AUTHORIZE
              .that("makes a charge")
              .call("PUT" + COB, 201, OPEN)
              .sends(
                  "{'calendario':{'expiracao':1800},'valor':{'original':'157.00'},'chave':'pix@loja.example','solicitacaoPagador':'Pedido 1400000001'}")
              .omits("/devedor")
              .gives("pending", "id=" + TXID, "pix=" + CODE),
          AUTHORIZE
              .that("writes the code itself from a location")
              .call("PUT" + COB, 201, charge("ATIVA", "12:00", ",'location':'" + LOCATION + "'"))
              .gives("pending", "pix=" + BrCodeWriter.of(LOCATION, "PIX", "BRASIL")),
          AUTHORIZE
              .that("is invalid")
              .call("PUT" + COB, 400, problem("CobOperacaoInvalida"))
              .call("GET" + COB, 404, problem("CobNaoEncontrado"))
              .gives("declined", "code=CobOperacaoInvalida"),
          AUTHORIZE
              .that("is invalid at Efí")
              .call("PUT" + COB, 400, efi("valor_invalido"))
              .call("GET" + COB, 400, efi("cobranca_nao_encontrada"))
              .gives("declined", "code=valor_invalido"),
          AUTHORIZE
              .that("repeats a paid charge")
              .call("PUT" + COB, 400, problem("CobOperacaoInvalida"))
              .call("GET" + COB, 200, PAID)
              .gives("approved", "captured"),
          AUTHORIZE
              .that("repeats a txid at Efí")
              .call("PUT" + COB, 409, efi("txid_duplicado"))
              .call("GET" + COB, 200, OPEN)
              .gives("pending"),
          AUTHORIZE
              .that("repeats a txid that cannot be read")
              .call("PUT" + COB, 409, efi("txid_duplicado"))
              .call("GET" + COB, 400, efi("cobranca_nao_encontrada"))
              .gives("unknown"),
          AUTHORIZE
              .that("is refused while reads are throttled")
              .call("PUT" + COB, 400, problem("CobOperacaoInvalida"))
              .call("GET" + COB, 429, "")
              .gives("unknown"),
          AUTHORIZE
              .that("names a key of someone else")
              .call("PUT" + COB, 400, efi("chave_invalida"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("names a key that the standard refuses")
              .call("PUT" + COB, 400, violation("cob.chave"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("names the field at fault")
              .call("PUT" + COB, 400, violation("cob.valor.original"))
              .call("GET" + COB, 404, problem("CobNaoEncontrado"))
              .gives(
                  "declined",
                  "message=The acquirer rejected the request as invalid: cob.valor.original"),
          AUTHORIZE
              .that("fails inside the PSP")
              .call("PUT" + COB, 503, problem("ServicoIndisponivel"))
              .gives("unknown"),
          AUTHORIZE
              .that("comes after its time")
              .late()
              .call("GET" + COB, 404, problem("CobNaoEncontrado"))
              .gives("declined", "code=expired"),
          AUTHORIZE
              .that("is resent after its time, and was paid")
              .late()
              .call("GET" + COB, 200, PAID)
              .gives("approved", "captured"),
          AUTHORIZE.that("is only a card check").asCardCheck().gives("declined"),
          FIND_PAYMENT
              .that("finds it paid")
              .unnamed()
              .call("GET" + COB, 200, PAID)
              .gives("approved", "captured", "amount=157.00 BRL", "endToEndId=" + E2E),
          FIND_PAYMENT
              .that("counts a payment under any status")
              .call("GET" + COB, 200, paidBy("ATIVA", transfer(E2E)))
              .gives("approved", "captured", "amount=157.00 BRL"),
          FIND_PAYMENT
              .that("adds up two payments")
              .call("GET" + COB, 200, paidBy("CONCLUIDA", transfer(E2E), transfer(SECOND)))
              .gives("approved", "amount=314.00 BRL"),
          FIND_PAYMENT
              .that("finds it returned before it was seen")
              .call("GET" + COB, 200, paidBy("CONCLUIDA", ALL_BACK))
              .gives("declined"),
          FIND_PAYMENT
              .that("finds it refunded by us")
              .afterRefunds("157.00")
              .call("GET" + COB, 200, paidBy("CONCLUIDA", ALL_BACK))
              .gives("approved"),
          FIND_PAYMENT
              .that("finds it open")
              .call("GET" + COB, 200, OPEN)
              .gives("pending", "pix=" + CODE),
          FIND_PAYMENT
              .that("allows for a payment at the last moment")
              .call("GET" + COB, 200, OPEN.replace("'1800'", "540"))
              .gives("pending"),
          FIND_PAYMENT
              .that("works out that it has expired")
              .call("GET" + COB, 200, OPEN.replace("'1800'", "420"))
              .gives("declined", "code=expired"),
          FIND_PAYMENT
              .that("does not trust a time three hours early")
              .call("GET" + COB, 200, OPEN.replace("11:50", "08:50"))
              .gives("pending"),
          FIND_PAYMENT
              .that("counts from its own time where the PSP's has no zone")
              .call("GET" + COB, 200, OPEN.replace("'1800'", "420").replace("000Z", "000"))
              .gives("declined", "code=expired"),
          FIND_PAYMENT
              .that("finds nothing at Banco do Brasil")
              .unnamed()
              .call("GET" + COB, 404, "{'erros':[{'codigo':'4769515'}]}")
              .gives("absent"),
          AUTHORIZE
              .that("is dated three hours early")
              .call("PUT" + COB, 201, OPEN.replace("11:50", "09:00"))
              .gives("pending"),
          AUTHORIZE
              .that("reads Sicoob's name for the code")
              .call("PUT" + COB, 201, OPEN.replace("pixCopiaECola", "brcode"))
              .gives("pending", "pix=" + CODE),
          AUTHORIZE
              .that("adds the account's headers")
              .withCredential("headers", "client_id=c-1&x-conta-corrente=77")
              .call("PUT" + COB, 201, OPEN)
              .header("client_id", "c-1")
              .header("x-conta-corrente", "77")
              .gives("pending"),
          AUTHORIZE
              .that("has headers in another form")
              .withCredential("headers", "client_id: c-1")
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("would replace the bearer token")
              .withCredential("headers", "a=b&Authorization=x")
              .gives("not-sent", "CREDENTIALS"),
          FIND_PAYMENT
              .that("finds it removed")
              .call("GET" + COB, 200, charge("REMOVIDA_PELO_PSP", "11:50", ""))
              .gives("declined"),
          FIND_PAYMENT
              .that("finds nothing")
              .unnamed()
              .call("GET" + COB, 404, problem("CobNaoEncontrado"))
              .gives("absent"),
          FIND_PAYMENT
              .that("finds nothing at Efí")
              .unnamed()
              .call("GET" + COB, 400, efi("cobranca_nao_encontrada"))
              .gives("absent"),
          FIND_PAYMENT.that("can have no second attempt").unnamed().claimed(TXID).gives("absent"),
          PROBE
              .that("is answered")
              .call("GET /cob/CARDLANE000000000000000000", 404, problem("CobNaoEncontrado"))
              .gives("approved"));

  private static final String REFUSED = problem("PixDevolucaoInvalida");
  private static final List<Case> OPERATIONS =
      List.of(
          CAPTURE.that("does not exist").gives("declined"),
          CANCEL
              .that("removes the charge")
              .call("PATCH" + COB, 200, REMOVED)
              .sends("{'status':'REMOVIDA_PELO_USUARIO_RECEBEDOR'}")
              .gives("approved"),
          CANCEL
              .that("was done before")
              .call("PATCH" + COB, 400, efi("status_cobranca_invalido"))
              .call("GET" + COB, 200, REMOVED)
              .gives("unknown"),
          CANCEL
              .that("removes a charge that was paid")
              .call("PATCH" + COB, 200, paidBy("REMOVIDA_PELO_USUARIO_RECEBEDOR", transfer(E2E)))
              .gives("declined", "code=already-paid"),
          CANCEL
              .that("loses to the payer")
              .call("PATCH" + COB, 400, problem("CobOperacaoInvalida"))
              .call("GET" + COB, 200, PAID)
              .gives("declined", "code=already-paid"),
          CANCEL.that("changes nothing").call("PATCH" + COB, 200, OPEN).gives("unknown"),
          FIND_CANCEL.that("finds it").call("GET" + COB, 200, REMOVED).gives("approved"),
          FIND_CANCEL.that("finds the charge open").call("GET" + COB, 200, OPEN).gives("absent"),
          REFUND
              .that("is accepted")
              .call("PUT" + DEVOLUCAO, 201, refund("EM_PROCESSAMENTO"))
              .sends("{'valor':'50.00'}")
              .gives("pending", "id=" + Case.OPERATION),
          REFUND
              .that("is too large")
              .call("PUT" + DEVOLUCAO, 400, REFUSED)
              .call("GET" + DEVOLUCAO, 404, problem("PixDevolucaoNaoEncontrada"))
              .call("GET" + COB, 200, PAID)
              .gives("declined", "code=PixDevolucaoInvalida"),
          REFUND
              .that("goes to a second payment once the first is spent")
              .call("PUT" + DEVOLUCAO, 400, REFUSED)
              .call("GET" + DEVOLUCAO, 404, problem("PixDevolucaoNaoEncontrada"))
              .call("GET" + COB, 200, paidBy("CONCLUIDA", ALL_BACK, transfer(SECOND)))
              .call("PUT" + TO_SECOND, 201, refund("EM_PROCESSAMENTO"))
              .gives("pending"),
          REFUND
              .that("went to the second payment before")
              .call("PUT" + DEVOLUCAO, 400, REFUSED)
              .call("GET" + DEVOLUCAO, 404, problem("PixDevolucaoNaoEncontrada"))
              .call(
                  "GET" + COB,
                  200,
                  paidBy("CONCLUIDA", ALL_BACK, transfer(SECOND, refund("DEVOLVIDO"))))
              .gives("approved"),
          REFUND
              .that("finds a payment that only the totals showed")
              .withReceipt(Receipt.of(TXID))
              .call("GET" + COB, 200, PAID)
              .call("PUT" + DEVOLUCAO, 201, refund("EM_PROCESSAMENTO"))
              .gives("pending"),
          REFUND
              .that("is a repeat")
              .call("PUT" + DEVOLUCAO, 400, REFUSED)
              .call("GET" + DEVOLUCAO, 200, refund("DEVOLVIDO"))
              .gives("approved"),
          REFUND
              .that("is a repeat at Efí")
              .call("PUT" + DEVOLUCAO, 409, efi("devolucao_id_duplicado"))
              .call("GET" + DEVOLUCAO, 200, refund("EM_PROCESSAMENTO"))
              .gives("pending"),
          REFUND.that("has no payment").unnamed().call("GET" + COB, 200, OPEN).gives("declined"),
          FIND_REFUND
              .that("finds it done")
              .call("GET" + DEVOLUCAO, 200, refund("DEVOLVIDO"))
              .gives("approved", "amount=50.00 BRL"),
          FIND_REFUND
              .that("finds it failed")
              .call("GET" + DEVOLUCAO, 200, refund("NAO_REALIZADO"))
              .gives("declined"),
          FIND_REFUND
              .that("finds nothing")
              .call("GET" + DEVOLUCAO, 400, efi("devolucao_nao_encontrada"))
              .call("GET" + COB, 200, PAID)
              .gives("absent"),
          FIND_REFUND
              .that("finds it under a second payment")
              .call("GET" + DEVOLUCAO, 400, efi("devolucao_nao_encontrada"))
              .call(
                  "GET" + COB,
                  200,
                  paidBy("CONCLUIDA", ALL_BACK, transfer(SECOND, refund("DEVOLVIDO"))))
              .gives("approved", "id=" + Case.OPERATION),
          TOTALS
              .that("count every payment and every return")
              .call(
                  "GET" + COB,
                  200,
                  paidBy(
                      "REMOVIDA_PELO_PSP",
                      transfer(
                          E2E, refund("EM_PROCESSAMENTO"), returned("R0", "9.00", "NAO_REALIZADO")),
                      transfer(SECOND, returned("MED1", "157.00", "DEVOLVIDO"))))
              .gives(
                  "totals",
                  "held=0.00",
                  "captured=314.00",
                  "refunded=207.00",
                  "refunds={" + Case.OPERATION + "=50.00 BRL, MED1=157.00 BRL}"),
          TOTALS
              .that("count a payment that is listed twice once")
              .call("GET" + COB, 200, paidBy("CONCLUIDA", transfer(E2E), transfer(E2E)))
              .gives("totals", "captured=157.00"),
          TOTALS
              .that("show an unpaid charge")
              .call("GET" + COB, 200, OPEN)
              .gives("totals", "held=0.00", "captured=0.00", "refunded=0.00"),
          TOTALS
              .that("meet a concluded charge with no payment")
              .call("GET" + COB, 200, paidBy("CONCLUIDA"))
              .gives("unknown"),
          TOTALS
              .that("meet a return in an unknown state")
              .call("GET" + COB, 200, paidBy("CONCLUIDA", transfer(E2E, refund("OUTRO"))))
              .gives("unknown"),
          TOTALS
              .that("find no charge")
              .call("GET" + COB, 404, problem("CobNaoEncontrado"))
              .gives("unknown"));

  private PixFixtures() {}

  static Fixtures get() {
    return new Fixtures(
        Map.of("clientId", "client", "clientSecret", "made-up", "pixKey", "pix@loja.example"),
        PaymentMethod.PIX,
        Receipt.of(TXID).withNote("endToEndId", E2E),
        Stream.concat(CHARGES.stream(), OPERATIONS.stream()).toList());
  }

  private static String charge(String status, String createdAt, String more) {
    return "{'txid':'"
        + TXID
        + "','status':'"
        + status
        + "','calendario':{'criacao':'2026-01-15T"
        + createdAt
        + ":00.000Z','expiracao':'1800'}"
        + more
        + "}";
  }

  private static String paidBy(String status, String... transfers) {
    return charge(status, "11:50", ",'pix':[" + String.join(",", transfers) + "]");
  }

  private static String transfer(String id, String... returns) {
    return "{'endToEndId':'"
        + id
        + "','valor':'157.00','devolucoes':["
        + String.join(",", returns)
        + "]}";
  }

  private static String refund(String status) {
    return returned(Case.OPERATION, "50.00", status);
  }

  private static String returned(String id, String amount, String status) {
    return "{'id':'" + id + "','valor':'" + amount + "','status':'" + status + "'}";
  }

  private static String problem(String type) {
    return "{'type':'https://pix.bcb.gov.br/api/v2/error/" + type + "','title':'Some words.'}";
  }

  private static String violation(String field) {
    return problem("CobOperacaoInvalida")
        .replace("}", ",'violacoes':[{'propriedade':'" + field + "'}]}");
  }

  private static String efi(String name) {
    return "{'nome':'" + name + "','mensagem':'Some words.'}";
  }
}
