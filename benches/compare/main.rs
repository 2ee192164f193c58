//! Runs hflcheck beside its peers.

fn main() {}
