package org.mendcast.plugin.face;

/**
 * What the bridge says of itself.
 *
 * @param deviceId eight hexadecimal digits, made once and kept: media servers know a tuner by it
 * @param tunerCount how many channels a server may ask for at once
 */
public record TunerIdentity(String deviceId, String friendlyName, String version, int tunerCount) {}
