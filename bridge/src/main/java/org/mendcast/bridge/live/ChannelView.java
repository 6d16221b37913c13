package org.mendcast.bridge.live;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.mendcast.bridge.pool.TuningView;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.ChannelReport;

/**
 * An open channel at one moment.
 *
 * @param id new each time that a channel is opened, which is also when its report starts
 * @param entryId of the lineup
 * @param lent nobody here watches it; it is open for other members
 * @param aerials the first is the one that the report's losses refer to
 * @param concealedPicture how long the picture was wholly or partly a repeat of an earlier one
 * @param concealedSound how long silence stood in for the first sound track
 */
public record ChannelView(
        long id,
        int entryId,
        String number,
        String name,
        boolean lent,
        Optional<ServiceKey> service,
        boolean damaged,
        ChannelReport report,
        List<TuningView> aerials,
        List<ViewerView> viewers,
        Duration concealedPicture,
        Duration concealedSound) {
    /** A channel in which nothing was concealed. */
    public ChannelView(
            long id,
            int entryId,
            String number,
            String name,
            boolean lent,
            Optional<ServiceKey> service,
            boolean damaged,
            ChannelReport report,
            List<TuningView> aerials,
            List<ViewerView> viewers) {
        this(id, entryId, number, name, lent, service, damaged, report, aerials, viewers, Duration.ZERO, Duration.ZERO);
    }
}
