package org.mendcast.engine.tuner;

/**
 * One service as a device lists it.
 *
 * @param number the device's own channel number, such as {@code 5} or {@code 5.1}
 * @param multiplex the device's name for what it must tune; equal for channels that one stream carries
 * @param frequencyHz 0 if the device does not tell
 * @param transportStreamId {@link #UNKNOWN} if the device does not tell
 * @param programNumber {@link #UNKNOWN} if the device does not tell, and then its stream has this one program
 * @param copyProtected the device will not stream it
 * @param asBroadcast false if the device builds the stream itself, so that it matches no other receiver's
 * @param videoCodec in the HDHomeRun's spelling, or empty
 * @param audioCodec in the HDHomeRun's spelling, or empty
 * @param numberMadeUp Mendcast chose the number, so it says nothing of which station this is
 */
public record TunerChannel(
        String number,
        String name,
        String multiplex,
        long frequencyHz,
        int transportStreamId,
        int programNumber,
        boolean radio,
        boolean highDefinition,
        boolean copyProtected,
        boolean asBroadcast,
        String videoCodec,
        String audioCodec,
        boolean numberMadeUp) {
    public static final int UNKNOWN = -1;

    /** With a number that the broadcaster or the device gave it. */
    public TunerChannel(
            String number,
            String name,
            String multiplex,
            long frequencyHz,
            int transportStreamId,
            int programNumber,
            boolean radio,
            boolean highDefinition,
            boolean copyProtected,
            boolean asBroadcast,
            String videoCodec,
            String audioCodec) {
        this(
                number,
                name,
                multiplex,
                frequencyHz,
                transportStreamId,
                programNumber,
                radio,
                highDefinition,
                copyProtected,
                asBroadcast,
                videoCodec,
                audioCodec,
                false);
    }

    TunerChannel withNumberMadeUp() {
        return new TunerChannel(
                number,
                name,
                multiplex,
                frequencyHz,
                transportStreamId,
                programNumber,
                radio,
                highDefinition,
                copyProtected,
                asBroadcast,
                videoCodec,
                audioCodec,
                true);
    }
}
