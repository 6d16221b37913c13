package org.mendcast.hdhomerun.wire;

import java.util.List;

/** Shows tests in other packages what a frame keeps to its own. */
public final class Frames {
    private Frames() {}

    public static List<Integer> ints(Frame frame, Frame.Tag tag) {
        return frame.ints(tag);
    }
}
