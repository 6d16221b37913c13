package org.mendcast.engine.trust;

/** A secret key and the public key that goes with it. */
public record KeyPair(Key secret, Key shared) {}
