package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import java.util.List;
import java.util.Set;

/** Reads an error: the standard's problem type, Efí's {@code nome} or Banco do Brasil's list. */
final class PixErrors {
  private static final Set<String> NOT_FOUND =
      Set.of(
          "CobNaoEncontrado",
          "CobNaoEncontrada",
          "PixDevolucaoNaoEncontrada",
          "NaoEncontrado",
          "cobranca_nao_encontrada",
          "devolucao_nao_encontrada",
          "WebhookNaoEncontrado",
          "webhook_nao_encontrado");
  private static final Set<String> BAD_SET_UP =
      Set.of("AcessoNegado", "chave_invalida", "documento_bloqueado");
  private static final String NOTHING_AT_BANCO_DO_BRASIL = "4769515";
  private static final String KEY = "cob.chave";
  private static final Set<Integer> REFUSALS = Set.of(400, 404, 409, 410, 422);

  private PixErrors() {}

  /** Efí says so with a 400, and a bare 404 may only mean a wrong base URL. */
  static boolean isNotFound(Reply reply) {
    return REFUSALS.contains(reply.status())
        && (NOT_FOUND.contains(name(reply))
            || reply.json().at("/erros/0/codigo").asText().equals(NOTHING_AT_BANCO_DO_BRASIL));
  }

  static Outcome outcome(Reply reply) {
    String name = name(reply);
    if (BAD_SET_UP.contains(name) && reply.status() < 500) {
      return Outcomes.badSetUp(name);
    }
    List<String> fields = reply.json().path("violacoes").findValuesAsText("propriedade");
    if (reply.status() == 400 && fields.contains(KEY)) {
      return Outcomes.badSetUp("the pixKey is malformed or not this account's");
    }
    return name.isEmpty() || !REFUSALS.contains(reply.status())
        ? Outcomes.unrecognized(reply, Lane.DIRECT)
        : Outcomes.invalid(name, fields.isEmpty() ? "" : fields.get(0));
  }

  static Outcome cannotTell(Reply reply) {
    return Outcomes.cannotTell(outcome(reply));
  }

  private static String name(Reply reply) {
    String listed = reply.json().at("/erros/0/codigo").asText("");
    if (listed.matches("\\d{1,8}")) {
      return listed;
    }
    String type = reply.json().path("type").asText("");
    return Fields.code(
        type.isEmpty()
            ? reply.json().path("nome")
            : TextNode.valueOf(type.substring(type.lastIndexOf('/') + 1)));
  }
}
