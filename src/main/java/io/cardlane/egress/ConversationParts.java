package io.cardlane.egress;

/** What all conversations of one egress share. */
record ConversationParts(
    PolicyEnforcer enforcer,
    TokenCache tokens,
    LaneBreakers breakers,
    AdapterFaults faults,
    CallAlerts alerts) {}
