package org.mendcast.engine.repair;

import org.mendcast.engine.merge.Merger;
import org.mendcast.engine.merge.Repeats;

/** One channel's packets and the tools that work on them, whoever brought them. */
final class Workbench {
    final BroadcastClock clock = new BroadcastClock();
    final Repeats repeats = new Repeats();
    final Padding padding = new Padding();
    Timeline timeline;
    Mender mender;
    Inspector inspector;
    Holdings holdings;

    private final Context context;

    Workbench(Context context) {
        this.context = context;
        reset();
    }

    /** Forgets all blocks, and keeps what has been learned of the broadcast. */
    void reset() {
        Merger merger = new Merger(repeats);
        timeline = new Timeline(context, clock, merger);
        mender = new Mender(context, timeline, merger);
        inspector = new Inspector(context, timeline);
        holdings = new Holdings(timeline);
    }
}
