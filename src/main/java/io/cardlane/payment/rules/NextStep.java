package io.cardlane.payment.rules;

import org.jspecify.annotations.Nullable;

/** What follows a change: an answer, a call, or neither until the payment changes again. */
public record NextStep<A>(@Nullable A answer, @Nullable NextCall call) {
  static <A> NextStep<A> answer(A answer) {
    return new NextStep<>(answer, null);
  }

  public static <A> NextStep<A> call(@Nullable NextCall call) {
    return new NextStep<>(null, call);
  }

  public static <A> NextStep<A> none() {
    return new NextStep<>(null, null);
  }
}
