package org.mendcast.engine.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mendcast.engine.repair.wire.RepairVectors.BLOCK_TICKS;
import static org.mendcast.engine.repair.wire.RepairVectors.NEXT_BLOCK_TICKS;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.merge.PacketKey;
import org.mendcast.engine.merge.Repeats;
import org.mendcast.engine.merge.Stamp;
import org.mendcast.engine.merge.Witnesses;
import org.mendcast.engine.repair.wire.Message.Mark;
import org.mendcast.engine.repair.wire.RepairVectors;
import org.mendcast.engine.testing.Unlinked;

class BlockVectorsTest {
    private final RepairVectors vectors;

    BlockVectorsTest() throws IOException {
        vectors = new RepairVectors();
    }

    @Test
    void theDigestIsAsPublishedHoweverThePidsInterleave() {
        int published = (int) vectors.number("digest");

        assertThat(block(0, 1, 2, 3, 4, 5).digest()).isEqualTo(published);
        assertThat(block(0, 3, 1, 2, 4, 5).digest()).isEqualTo(published);
        assertThat(block(0, 1, 2, 4, 5).digest()).isNotEqualTo(published);
    }

    @Test
    void theMarkIsAsPublished() {
        Marks marks = new Marks(null, new Repeats());
        marks.onFirstHand(block(0, 1, 2, 3, 4, 5));

        assertThat(marks.latest(new PeerId(vectors.number("member-id"))))
                .containsExactly(new Mark((int) vectors.number("mark"), BLOCK_TICKS));
    }

    private Block block(int... packets) {
        BlockCutter cutter = new BlockCutter(new Context(new Unlinked(), 1), new BroadcastClock());
        for (int n : packets) {
            byte[] packet = vectors.packet("packet-" + n);
            cutter.add(packet, 0, PacketKey.of(packet, 0), Stamp.exact(BLOCK_TICKS), 0);
        }
        return cutter.cut(Stamp.exact(NEXT_BLOCK_TICKS), Witnesses.OWN, null);
    }
}
