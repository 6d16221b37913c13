package org.mendcast.plugin.face;

/**
 * A channel as media servers see it.
 *
 * @param number unique and stable; it is also the channel's id in the guide
 * @param videoCodec in the HDHomeRun's spelling, or empty
 * @param audioCodec in the HDHomeRun's spelling, or empty
 */
public record ListedChannel(
        String number,
        String name,
        boolean radio,
        boolean highDefinition,
        boolean favourite,
        String videoCodec,
        String audioCodec) {}
