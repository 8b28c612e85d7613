package io.cardlane.acquirer;

/** An entry of {@code acquirers} in the settings. */
public record Acquirer(String name, Adapter adapter, boolean live) {
  public boolean has(Capabilities.Trait trait) {
    return adapter.capabilities().has(trait);
  }
}
