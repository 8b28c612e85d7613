package io.cardlane.reconcile.statement;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.yaml.InvalidFileException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatementFileTest {
  private static final String HEADER = "id,type,amount,currency\n";

  @TempDir Path folder;
  private StatementOptions options = new StatementOptions(Map.of(), Map.of(), null, null, null);
  private StatementLayout layout;
  private StatementFile file;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,type,amount,currency\nA1,capture,1234.50,BRL\nA1,refund,5,BRL",
        "\uFEFF\"id\",type,amount,currency\r\nA1,capture,\"1,234.5\",brl\r\n\r\nA1,refund,-5.00,BRL\r\n",
        "sep=;\rID;Type;Amount;Currency\rA1;Capture;1.234,50;BRL\rA1;REFUND;(5,00);BRL\r;;;\r",
        "Sales, March\n\ncurrency\tamount\tnote\ttype\tid\nBRL\tR$ 1\u00a0234,50\t\tcapture\tA1\nBRL\t\u22125\t\"two\nlines\"\trefund\tA1",
        " id | type | amount | currency |\n'A1 | capture | 1'234.50 BRL | BRL |\n=\"A1\" | refund | 5- | BRL |",
        "id,type,amount,currency\nA1,capture,1234.50,BRL\nid,type,amount,currency\nA1,refund,5,BRL\nTotal,,1229.50,\nMade on 1 March",
        "id,type,amount,currency\nA1, \"capture\", \"1234,50\", BRL\nA2,capture,0,BRL\nA1,refund,5,BRL,,"
      })
  void aFileReadsTheSameHoweverItWasSaved(String text) throws IOException {
    assertThat(read(text)).containsExactly("A1 CAPTURE 1234.50 BRL", "A1 REFUND 5.00 BRL");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-8",
        "windows-1252",
        "UTF-16",
        "x-UTF-16LE-BOM",
        "UTF-16LE",
        "UTF-16BE",
        "X-UTF-32LE-BOM"
      })
  void anyFileIsReadByNamingItsColumnsInAnyEncoding(String encoding) throws IOException {
    options =
        new StatementOptions(
            Map.of(Column.ID, "numero", Column.TYPE, "Operação", Column.AMOUNT, "Valor bruto"),
            Map.of("Venda", RowType.CAPTURE, "devolução", RowType.REFUND, "Tarifa", RowType.IGNORE),
            null,
            Currency.getInstance("BRL"),
            null);
    String text = "Número;Operação;Valor bruto\n7;Venda;31,90\n;Tarifa;n/d\n7.0;Devolução;1,90\n";

    assertThat(read(text.getBytes(Charset.forName(encoding))))
        .containsExactly("7 CAPTURE 31.90 BRL", "7 REFUND 1.90 BRL");
    assertThat(file.passedOver()).isEqualTo(Map.of("'Tarifa'", 1L));
  }

  @Test
  void aListOfSalesNeedsNoTypeColumn() throws IOException {
    options = new StatementOptions(Map.of(), Map.of(), RowType.CAPTURE, null, null);

    assertThat(read("id,amount,currency\nA1,5,JPY\nTotal,5,JPY"))
        .containsExactly("A1 CAPTURE 5 JPY");
  }

  @Test
  void anAmountThatReadsBothWaysFollowsTheOthersOrTheOption() throws IOException {
    String doubtful = HEADER + "A1,capture,1.234,KWD\n";

    assertThat(read(doubtful + "A2,capture,\"0,500\",KWD")).contains("A1 CAPTURE 1234.000 KWD");
    assertThat(read(doubtful + "A2,capture,2.5,KWD")).contains("A1 CAPTURE 1.234 KWD");
    options = new StatementOptions(Map.of(), Map.of(), null, null, ',');
    assertThat(read(doubtful)).containsExactly("A1 CAPTURE 1234.000 KWD");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "A1,capture,1.234,BRL # :2: '1.234' may have decimals or thousands; say which with --decimal-mark",
        "A1,capture,1.5,BRL|A2,capture,\"2,50\",BRL # :3: '2,50' is not an amount with a decimal point",
        "A1,capture,31,90,BRL # :2: it has 5 cells under 4 headings",
        "A1,capture,31.90,BRL|A2,capture,3 # :3: it has 3 cells under 4 headings",
        "A1,capture,31.905,BRL|A2,capture,1.5,BRL # :2: the amount has more decimals than BRL",
        "A1,capture,-5,BRL # :2: a capture's amount is negative",
        "A1,capture,1.23E+03,BRL # :2: '1.23E+03' has an exponent, so a spreadsheet may have rounded it",
        "A1,capture,,BRL # :2: the amount is empty",
        "A1,capture,4111 1111 1111 1111 x,BRL # :2: '[number] x' is not an amount",
        "A1,capture,USD 5,BRL # :2: the amount is in USD, and the row in BRL",
        "A1,capture,5,Real # :2: the currency 'Real' is not a code",
        "A1,sale,5,BRL # :2: the type 'sale' is not known; say what it means with --type",
        "A1,,5,BRL # :2: the type is empty",
        ",capture,5,BRL # :2: the id is empty",
        "1.00126E+19,capture,5,BRL # :2: a spreadsheet has rounded the id",
        "A1,capture,5,\"BRL|A2,capture,5,BRL # :2: a quote is opened and never closed",
        "id,amount,type,currency|A1,5,capture,BRL # :2: a second header differs"
      })
  void aRowThatCouldBeMisreadStopsTheFileWithItsLineAndCause(String rows, String message) {
    assertThatThrownBy(() -> read(HEADER + rows.replace('|', '\n')))
        .isInstanceOf(InvalidFileException.class)
        .hasMessageContaining("statement.csv" + message);
  }

  @Test
  void aFileThatIsNoStatementSaysWhy() {
    Map.of(
            "", "it is empty",
            "PK\3\4", "save it as CSV",
            "\37\213", "unpack it first",
            "Report\nid;type;value;currency\n1;capture;5;BRL",
                ":2: no column is headed 'amount'. Name the right ones with --column amount=HEADING. The headings on this line are 'id', 'type', 'value', 'currency'",
            "id,type,amount,Amount,currency", "two columns are headed 'amount'")
        .forEach(
            (text, message) ->
                assertThatThrownBy(() -> read(text.getBytes(ISO_8859_1)))
                    .hasMessageContaining(message));
    assertThatThrownBy(() -> new StatementFile(folder.resolve("none"), null, options))
        .hasMessageEndingWith("no such file");
    assertThatThrownBy(() -> new StatementFile(folder, null, options))
        .hasMessageContaining("not a folder");
  }

  @Test
  void adyensSettlementDetailsAreReadByTheirGrossAmounts() throws IOException {
    layout = layoutOf("adyen");

    assertThat(
            read(
                """
                Merchant Account,Psp Reference,Merchant Reference,Type,Modification Reference,Gross Currency,Gross Debit (GC),Gross Credit (GC),Net Currency,Net Debit (NC),Net Credit (NC)
                Shop,PSP1,REF1,Settled,CAP1,BRL,,120.00,EUR,,19.10
                Shop,PSP1,REF1,Refunded,RFD1,BRL,45.00,,EUR,7.30,
                Shop,PSP1,REF1,RefundedReversed,RFD1,BRL,,45.00,EUR,,7.30
                Shop,PSP2,REF2,Chargeback,PSP2,BRL,9.00,,EUR,26.40,
                Shop,,,Fee,Fees for March,,,,EUR,1.20,
                Shop,,,MerchantPayout,"Batch 7, Shop",,,,EUR,80.00,
                """))
        .containsExactly(
            "PSP1 CAPTURE 120.00 BRL CAP1 REF1",
            "PSP1 REFUND 45.00 BRL RFD1 REF1",
            "PSP1 REFUND_REVERSAL 45.00 BRL RFD1 REF1",
            "PSP2 CHARGEBACK 9.00 BRL REF2");
    assertThat(file.passedOver()).isEqualTo(Map.of("'Fee'", 1L, "'MerchantPayout'", 1L));
    assertThat(read(HEADER + "A1,capture,5,BRL")).containsExactly("A1 CAPTURE 5.00 BRL");
  }

  @Test
  void stripesBalanceReportIsReadInTheShoppersCurrency() throws IOException {
    layout = layoutOf("stripe");

    assertThat(
            read(
                """
                balance_transaction_id,currency,gross,fee,net,reporting_category,source_id,customer_facing_amount,customer_facing_currency,payment_intent_id
                txn_1,usd,20.00,0.88,19.12,charge,ch_1,100.00,brl,pi_1
                txn_2,usd,-4.00,0,-4.00,partial_capture_reversal,re_1,-20.00,brl,pi_1
                txn_3,usd,-7.00,15.00,-22.00,dispute,dp_1,,,pi_2
                txn_4,usd,3.00,0.39,2.61,charge,ch_9,3.00,usd,
                txn_5,usd,-50.00,0,-50.00,payout,po_1,,,
                """))
        .containsExactly(
            "pi_1 CAPTURE 100.00 BRL ch_1",
            "pi_1 RELEASE 20.00 BRL re_1",
            "pi_2 CHARGEBACK 7.00 USD dp_1",
            "ch_9 CAPTURE 3.00 USD");
    assertThatThrownBy(() -> read("balance_transaction_id,currency,gross,reporting_category\n"))
        .hasMessageContaining("no column is headed 'payment_intent_id'");
    assertThatThrownBy(() -> read("id,Type,Source,Amount,Currency\ntxn_1,charge,ch_1,5.00,usd\n"))
        .hasMessageContaining("wrong export: take the one with the column 'payment_intent_id'");
  }

  private static StatementLayout layoutOf(String adapter) {
    AdapterType type =
        AdapterType.all().stream()
            .filter(each -> each.name().equals(adapter))
            .findAny()
            .orElseThrow();
    return type.create(new AdapterType.Setup(false, type.defaultUrls(false), type.defaultOptions()))
        .statementLayout()
        .orElseThrow();
  }

  private List<String> read(String text) throws IOException {
    return read(text.getBytes(UTF_8));
  }

  private List<String> read(byte[] bytes) throws IOException {
    file = new StatementFile(Files.write(folder.resolve("statement.csv"), bytes), layout, options);
    List<String> lines = new ArrayList<>();
    file.forEach(
        line ->
            lines.add(
                Stream.of(
                        line.id(),
                        line.row().type(),
                        line.row().amount(),
                        line.row().id(),
                        line.reference())
                    .filter(Objects::nonNull)
                    .map(String::valueOf)
                    .collect(Collectors.joining(" "))));
    return lines;
  }
}
