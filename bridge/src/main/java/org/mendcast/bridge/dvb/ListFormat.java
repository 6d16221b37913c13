package org.mendcast.bridge.dvb;

/** The reader of one kind of channel list. */
interface ListFormat {
    /**
     * Takes a trimmed line that is neither blank nor a comment.
     *
     * @throws IllegalArgumentException with the end of a sentence that says what is wrong with it
     */
    void onLine(int number, String line);

    default void onEnd() {}
}
