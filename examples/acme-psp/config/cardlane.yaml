name: AcmePay
publicUrl: http://127.0.0.1:8080

acquirers:
  acme:
    adapter: acme
    environment: test

merchants:
  store-one:
    appKey: store-one
    appToken: ${STORE_ONE_TOKEN}
    routes:
      - methods: [Visa, Mastercard]
        acquirer: acme
        credentials:
          account: store-one
          key: ${ACME_KEY}
