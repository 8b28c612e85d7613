package io.cardlane.egress;

/** What all conversations of one egress share. */
record ConversationParts(
    PolicyEnforcer enforcer,
    TokenCache tokens,
    LaneBreakers breakers,
    Pauses pauses,
    AdapterFaults faults,
    CallAlerts alerts) {}
