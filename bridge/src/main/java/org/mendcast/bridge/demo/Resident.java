package org.mendcast.bridge.demo;

import java.time.Duration;
import java.util.Optional;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.live.Screen;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.live.ViewRequest;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.repair.ChannelReport;
import org.mendcast.engine.tuner.TunerException;

/** Someone who leaves channel 1 on all day, so that the house always has something to mend and to offer. */
final class Resident implements Screen {
    private static final String CHANNEL = "1";
    private static final ViewRequest REQUEST = new ViewRequest(StandInTuner.LOOPBACK, "The demo's TV", Duration.ZERO);

    private final Television television;
    private volatile boolean watching;

    Resident(Television television) {
        this.television = television;
    }

    void keepWatching() {
        if (!watching) {
            television.lineup().byNumber(CHANNEL).ifPresent(entry -> {
                watching = true;
                television.watch(entry, REQUEST, this);
            });
        }
    }

    Optional<ChannelReport> report() {
        return television.channels().stream()
                .filter(channel -> channel.number().equals(CHANNEL))
                .map(ChannelView::report)
                .findFirst();
    }

    int helpers() {
        return report().map(report -> report.helpers().size()).orElse(0);
    }

    @Override
    public boolean show(Chunk chunk, long nowNanos) {
        return true;
    }

    @Override
    public void refuse(TunerException reason) {
        watching = false;
    }

    @Override
    public void end() {
        watching = false;
    }
}
