package org.mendcast.engine.group;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.trust.Vectors;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Fields;

class StatusVectorTest {
    private static final Address OWNER = Address.ipv4(0xCB00_7107, 5005);

    @Test
    void aStatusIsWrittenAndReadAsPublished() throws IOException {
        Vectors vectors = new Vectors();
        var watch = new Profile.Watch(new ServiceKey(4164, 4287), Profile.hashName("BBC One HD"), 1);
        var anchor = new Card.Anchor(new Key(vectors.bytes("owner-link-key")), 1, OWNER);
        var card = new Card(
                false,
                false,
                false,
                List.of(Address.ipv4(0xC633_6409, 40_000)),
                anchor,
                new Profile(List.of(watch), List.of(4164)));
        var status = new Status(false, 3, card, "Elm", List.of(), null);
        ByteBuffer out = Messages.body();
        status.write(out);

        assertThat(Fields.written(out)).isEqualTo(vectors.bytes("status"));
        assertThat(Status.read(ByteBuffer.wrap(vectors.bytes("status")), false)).isEqualTo(status);
    }

    @Test
    void aHubIsWeighedAsPublished() throws IOException {
        Vectors vectors = new Vectors();
        PeerId hub = new PeerId(ByteBuffer.wrap(vectors.bytes("guest-id")).getLong());

        assertThat(HubChoice.weight(hub, 4164))
                .isEqualTo(ByteBuffer.wrap(vectors.bytes("hub-weight")).getLong());
    }

    @Test
    void aCardLosesTheAddressesThatNoMemberCanHave() {
        Address loopback = Address.ipv4(0x7F00_0001, 5005);
        Address multicast = Address.ipv4(0xE000_0001, 5005);
        ByteBuffer out = Messages.body();
        Card.openAt(List.of(loopback, multicast, OWNER)).write(out);

        assertThat(Card.read(out.flip(), false).addresses()).containsExactly(OWNER);
        assertThat(Card.read(out.flip(), true).addresses()).containsExactly(loopback, OWNER);
    }
}
