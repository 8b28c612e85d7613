package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.Map;

/** The two ways in which Pix PSPs report errors and treat repeats. */
public enum PixDialect {
  /** The Banco Central's: RFC 7807 errors, a form for the token, and a repeated charge revises. */
  STANDARD,
  /** Efí's: its own errors, JSON for the token, 409 for a repeat and 400 for "not found". */
  EFI;

  enum Problem {
    INVALID_CHARGE(400, "CobOperacaoInvalida", 400, "valor_invalido"),
    DUPLICATE_CHARGE(400, "CobOperacaoInvalida", 409, "txid_duplicado"),
    NOT_ACTIVE(400, "CobOperacaoInvalida", 400, "status_cobranca_invalido"),
    NO_CHARGE(404, "CobNaoEncontrado", 400, "cobranca_nao_encontrada"),
    NO_PIX(404, "PixNaoEncontrado", 400, "pix_nao_encontrado"),
    INVALID_REFUND(400, "PixDevolucaoInvalida", 400, "valor_invalido"),
    DUPLICATE_REFUND(400, "PixDevolucaoInvalida", 409, "devolucao_id_duplicado"),
    NO_REFUND(404, "PixDevolucaoNaoEncontrada", 400, "devolucao_nao_encontrada"),
    NO_ROUTE(404, "NaoEncontrado", 404, "nao_encontrado");

    private final int status;
    private final String type;
    private final int efiStatus;
    private final String efiName;

    Problem(int status, String type, int efiStatus, String efiName) {
      this.status = status;
      this.type = type;
      this.efiStatus = efiStatus;
      this.efiName = efiName;
    }
  }

  WireResponse report(Problem problem) {
    ObjectNode body = WireResponse.object();
    if (this == EFI) {
      return WireResponse.of(
          problem.efiStatus,
          body.put("nome", problem.efiName).put("mensagem", problem.efiName.replace('_', ' ')));
    }
    body.put("type", "https://pix.bcb.gov.br/api/v2/error/" + problem.type)
        .put("title", problem.type)
        .put("status", problem.status);
    return new WireResponse(problem.status, "application/problem+json", body.toString());
  }

  Map<String, String> tokenFields(WireRequest request) {
    if (this == STANDARD) {
      return request.form();
    }
    return Map.of("grant_type", request.json().path("grant_type").asText());
  }
}
