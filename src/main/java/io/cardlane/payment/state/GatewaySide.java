package io.cardlane.payment.state;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the Gateway was told, and what it has cancelled. Totals are in minor units. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class GatewaySide {
  /** The final status of the Create. */
  public record Verdict(
      boolean approved, @Nullable String code, @Nullable String message, Instant at) {}

  /** Stands for a callback or a later request, where the number of an open Create would. */
  public static final long FOR_CERTAIN = 0;

  private @Nullable Verdict verdict;

  /** The open request that gave the Gateway the verdict. */
  private @Nullable Long verdictReportedBy;

  private List<Confirmation> confirmations = new ArrayList<>();
  private List<PartialCancel> partialCancels = new ArrayList<>();
  private CancelUnit cancelUnit = CancelUnit.EITHER;

  /** The Gateway has cancelled all that it has not settled. */
  private boolean restCancelled;

  public @Nullable Verdict verdict() {
    return verdict;
  }

  public boolean isApproved() {
    return verdict != null && verdict.approved();
  }

  public boolean verdictReported() {
    return verdictReportedBy != null;
  }

  /** A verdict can be replaced only while the Gateway has not heard it. */
  public void decide(Verdict decided) {
    if (verdictReported()) {
      throw new IllegalStateException("the Gateway already has a verdict");
    }
    verdict = decided;
  }

  public void reportVerdict(long request) {
    if (verdictReportedBy == null || request == FOR_CERTAIN) {
      verdictReportedBy = request;
    }
  }

  /** That request's answer was never written. Returns whether the Gateway now lacks the verdict. */
  public boolean retractVerdict(long request) {
    boolean itsOwn = Objects.equals(verdictReportedBy, request);
    if (itsOwn) {
      verdictReportedBy = null;
    }
    return itsOwn;
  }

  public List<Confirmation> confirmations() {
    return List.copyOf(confirmations);
  }

  public Optional<Confirmation> confirmation(OperationKind kind, Predicate<Confirmation> test) {
    return confirmations.stream()
        .filter(told -> told.kind() == kind && test.test(told))
        .findFirst();
  }

  public Optional<Confirmation> confirmationOf(OperationRecord operation) {
    return confirmation(operation.kind(), told -> operation.reference().equals(told.operation()));
  }

  public long total(OperationKind kind, Predicate<Confirmation> test) {
    long sum = 0;
    for (Confirmation told : confirmations) {
      if (told.kind() == kind && test.test(told)) {
        sum += told.amount().minorUnits();
      }
    }
    return sum;
  }

  public void add(Confirmation confirmation) {
    confirmations.add(confirmation);
  }

  public void remove(Confirmation confirmation) {
    confirmations.remove(confirmation);
  }

  /** Records how a request's answer went. A success that nobody can have heard is dropped. */
  public void endAnswer(long request, boolean written) {
    confirmations.forEach(told -> told.delivery().end(request, written));
    confirmations.removeIf(told -> !told.delivery().mayBeReported());
    partialCancels.forEach(cancel -> cancel.delivery().end(request, written));
  }

  public List<PartialCancel> partialCancels() {
    return List.copyOf(partialCancels);
  }

  /** Adds a partial cancel, or puts it in the place of the one that it repeats. */
  public void put(PartialCancel cancel, @Nullable PartialCancel repeated) {
    if (repeated == null) {
      partialCancels.add(cancel);
    } else {
      partialCancels.set(partialCancels.indexOf(repeated), cancel);
    }
  }

  public boolean restCancelled() {
    return restCancelled;
  }

  public void cancelRest() {
    restCancelled = true;
  }

  /** Takes the setting, so that an operator who sets it later ends the doubt. */
  public void readCancelsIn(CancelUnit setting) {
    if (setting != CancelUnit.EITHER && !cancelled().isEmpty()) {
      cancelUnit = setting;
    }
  }

  public boolean isWholeCancel(BigDecimal value, CancelUnit setting, Money whole) {
    return CancelledAmount.isWhole(value, cancelled(), setting, whole);
  }

  /** The sum of the partial cancels, given what is settled. */
  public CancelledAmount cancelled(Money whole, long settled) {
    return partialCancels.isEmpty()
        ? CancelledAmount.NOTHING
        : CancelledAmount.of(cancelled(), cancelUnit, whole, settled);
  }

  /** What that sum would be with one more. */
  public CancelledAmount cancelledWith(
      BigDecimal value, CancelUnit setting, Money whole, long settled) {
    List<BigDecimal> values = Stream.concat(cancelled().stream(), Stream.of(value)).toList();
    return CancelledAmount.of(values, setting, whole, settled);
  }

  private List<BigDecimal> cancelled() {
    return partialCancels.stream().map(PartialCancel::value).toList();
  }
}
