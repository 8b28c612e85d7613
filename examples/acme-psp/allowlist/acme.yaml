version: 1
allow:
  - id: acme-authorize
    lane: secure
    methods: [POST]
    url: https://test.acme.example/charges
    reason: Card authorisations
  - id: acme-operations
    lane: direct
    methods: [GET, POST]
    url: https://test.acme.example/**
    reason: Captures, cancels, refunds and look-ups
