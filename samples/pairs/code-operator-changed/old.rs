if depth <= draught && tide != Tide::Slack {
    warn(vessel);
}
