package io.cardlane.sandbox;

import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import reactor.core.publisher.Mono;

/** Every party that a connector talks to, started on free loopback ports over TLS. */
public final class Sandbox implements AutoCloseable {
  /** The merchant in a {@link SandboxDeployment}; the name is also its AppKey. */
  public static final String MERCHANT = "livraria";

  public static final String MERCHANT_TOKEN = "sandbox-merchant-token-a92f04";

  private final Loopback loopback = new Loopback();
  private final Faults faults = new Faults();
  private final Set<String> proxyList = ConcurrentHashMap.newKeySet();
  private final List<RedeSimulator> cardAcquirers = new CopyOnWriteArrayList<>();
  private final Clock clock;
  private final RedeSimulator rede;
  private final PixSimulator pix;
  private final ProxySimulator proxy;
  private final GatewaySimulator gateway;

  private Sandbox(Clock clock) {
    this.clock = clock;
    this.rede = addRede();
    this.pix = new PixSimulator(loopback, faults, clock);
    this.proxy = new ProxySimulator(loopback, faults, new Listed());
    this.gateway = new GatewaySimulator(loopback, proxy, faults, pix::link);
  }

  public static Sandbox start() {
    return start(Clock.systemUTC());
  }

  public static Sandbox start(Clock clock) {
    return new Sandbox(clock);
  }

  public GatewaySimulator gateway() {
    return gateway;
  }

  public ProxySimulator proxy() {
    return proxy;
  }

  public RedeSimulator rede() {
    return rede;
  }

  public PixSimulator pix() {
    return pix;
  }

  public Faults faults() {
    return faults;
  }

  /** The certificates, and a client and more servers that use them. */
  public Loopback loopback() {
    return loopback;
  }

  /** Starts one more card acquirer, for fallback routes. It shares the faults and counts. */
  public RedeSimulator addRede() {
    RedeSimulator another = new RedeSimulator(loopback, faults, clock);
    cardAcquirers.add(another);
    allowForwarding(another.apiUrl());
    return another;
  }

  /** Puts the URLs under this one on Secure Proxy's own list. */
  public void allowForwarding(String baseUrl) {
    proxyList.add(baseUrl.endsWith("/") ? baseUrl : baseUrl + "/");
  }

  /** The Gateway's client for the connector at this URL, as the usual merchant. */
  public GatewayClient connect(String connectorUrl) {
    return connect(connectorUrl, MERCHANT);
  }

  /** The same as a merchant from {@link SandboxDeployment#addMerchant}. */
  public GatewayClient connect(String connectorUrl, String merchant) {
    return gateway.connect(connectorUrl, merchant, MERCHANT_TOKEN);
  }

  /** The payment's books, summed over all acquirers. */
  public Books books(String paymentId) {
    return cardAcquirers.stream()
        .map(each -> each.books(paymentId))
        .reduce(pix.books(paymentId), Books::plus);
  }

  /** Settings and an allowlist that point a connector at this sandbox. */
  public SandboxDeployment deployment(Path folder) {
    return new SandboxDeployment(this, folder);
  }

  @Override
  public void close() {
    gateway.close();
    proxy.close();
    pix.close();
    cardAcquirers.forEach(RedeSimulator::close);
    loopback.close();
  }

  private final class Listed implements ProxySimulator.Destinations {
    @Override
    public boolean allows(String url) {
      return !url.contains("/..") && proxyList.stream().anyMatch((url + "/")::startsWith);
    }

    @Override
    public Mono<WireResponse> forward(String paymentId, WireRequest request) {
      return loopback
          .client()
          .send(request.with(RedeSimulator.PAYMENT_HEADER, paymentId), ProxySimulator.PATIENCE);
    }
  }
}
