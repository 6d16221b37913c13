package org.mendcast.engine.tuner;

/**
 * What a device says of itself.
 *
 * @param id stays the same when the device's address changes
 * @param tunerCount how many streams it delivers at once
 */
public record DeviceInfo(String id, String name, String model, int tunerCount) {}
