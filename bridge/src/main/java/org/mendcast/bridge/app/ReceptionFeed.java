package org.mendcast.bridge.app;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.mendcast.bridge.live.ChannelView;
import org.mendcast.bridge.live.Television;
import org.mendcast.bridge.peer.Group;
import org.mendcast.bridge.settings.SettingTable;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.engine.group.Viewing;

/** Tells the group what this household watches and could lend, so that it links to the likeliest helpers. */
final class ReceptionFeed implements LongConsumer {
    static final Duration INTERVAL = Duration.ofMillis(500);

    private final Television television;
    private final Group group;
    private final Settings settings;

    ReceptionFeed(Television television, Group group, Settings settings) {
        this.television = television;
        this.group = group;
        this.settings = settings;
    }

    @Override
    public void accept(long nowNanos) {
        if (!group.links().isInGroup()) {
            return;
        }
        List<Viewing> watched = new ArrayList<>();
        for (ChannelView channel : television.channels()) {
            if (!channel.lent()) {
                channel.service()
                        .ifPresent(service -> watched.add(new Viewing(service, channel.name(), channel.damaged())));
            }
        }
        // Only so many multiplexes are announced, and those that are tuned already matter most.
        List<Integer> lendable = Stream.concat(
                        watched.stream().map(viewing -> viewing.service().transportStreamId()),
                        television.lineup().transportStreamIds().stream().sorted())
                .toList();
        group.setReception(watched, settings.get(SettingTable.LENDING) ? lendable : List.of(), nowNanos);
    }
}
