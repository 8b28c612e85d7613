package io.cardlane.egress;

import com.google.common.net.InetAddresses;
import io.cardlane.allowlist.AddressRule;
import io.netty.resolver.AddressResolver;
import io.netty.resolver.AddressResolverGroup;
import io.netty.resolver.InetNameResolver;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Promise;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import reactor.core.publisher.Mono;

/**
 * The check after DNS. Netty connects only to what its resolver returns, so the address that was
 * checked is the one dialled, whatever the name says a moment later.
 */
final class CheckedResolver extends AddressResolverGroup<InetSocketAddress> {
  private final Dns dns;
  private final AddressRule rule;

  CheckedResolver(Dns dns, AddressRule rule) {
    this.dns = dns;
    this.rule = rule;
  }

  /** None of a name's addresses is permitted. */
  static final class AddressRefused extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String address;

    AddressRefused(String host, String address, AddressRule rule) {
      super(
          host
              + " resolves to "
              + address
              + ", which is not among the entry's addresses ("
              + rule
              + ")",
          null,
          false,
          false);
      this.address = address;
    }

    String address() {
      return address;
    }
  }

  static Mono<List<InetAddress>> addressesOf(Dns dns, String host) {
    return InetAddresses.isInetAddress(host)
        ? Mono.just(List.of(InetAddresses.forString(host)))
        : Mono.fromFuture(() -> dns.resolve(host), true)
            .filter(found -> !found.isEmpty())
            .switchIfEmpty(Mono.error(() -> new UnknownHostException(host)));
  }

  Mono<List<InetAddress>> permitted(String host) {
    return addressesOf(dns, host)
        .map(
            found -> {
              List<InetAddress> permitted =
                  found.stream().filter(rule::permits).map(CheckedResolver::nameless).toList();
              if (permitted.isEmpty()) {
                throw new AddressRefused(host, InetAddresses.toAddrString(found.get(0)), rule);
              }
              return permitted;
            });
  }

  @Override
  protected AddressResolver<InetSocketAddress> newResolver(EventExecutor executor) {
    return new InetNameResolver(executor) {
      @Override
      protected void doResolve(String host, Promise<InetAddress> promise) {
        permitted(host)
            .subscribe(addresses -> promise.trySuccess(addresses.get(0)), promise::tryFailure);
      }

      @Override
      protected void doResolveAll(String host, Promise<List<InetAddress>> promise) {
        permitted(host).subscribe(promise::trySuccess, promise::tryFailure);
      }
    }.asAddressResolver();
  }

  /** An outbound proxy that was given the name would resolve it again, unchecked. */
  private static InetAddress nameless(InetAddress address) {
    return InetAddresses.forString(InetAddresses.toAddrString(address));
  }
}
