package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.PeerId;

class PeerTest {
    private static final long MAX_DELAY_NANOS = Spans.nanos(400);

    private final Peer peer = new Peer(new PeerId(1), 0);

    private void answerEveryProbeAfter(long millis, long fromMillis, long toMillis) {
        for (long now = fromMillis; now < toMillis; now += 250) {
            if (peer.needsProbe(MAX_DELAY_NANOS, Spans.nanos(now))) {
                peer.onRoundTrip(Spans.nanos(millis), Spans.nanos(now));
            }
        }
    }

    @Test
    void aMemberWhoseFirstAnswersWereAllSlowIsSoonFoundQuick() {
        answerEveryProbeAfter(200, 0, 2_000);
        answerEveryProbeAfter(45, 2_000, 8_000);
        assertThat(peer.roundTripNanos()).isEqualTo(Spans.nanos(45));
    }

    @Test
    void aQuickMemberIsLeftAlone() {
        answerEveryProbeAfter(45, 0, 2_000);
        assertThat(peer.needsProbe(MAX_DELAY_NANOS, Spans.nanos(20_000))).isFalse();
    }
}
