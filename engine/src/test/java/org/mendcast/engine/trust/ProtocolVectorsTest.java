package org.mendcast.engine.trust;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.transport.Callee;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.transport.Network;
import org.mendcast.engine.transport.Transport;
import org.mendcast.engine.transport.TransportListener;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.mendcast.engine.wire.HostPort;

/** A change that fails this test would cut this release off from earlier ones. */
class ProtocolVectorsTest {
    private static final Address OWNER = Address.ipv4(0xCB00_7107, 5005);
    private static final Address GUEST = Address.ipv4(0xC633_6409, 40_000);

    private final List<byte[]> sent = new ArrayList<>();

    /** Gives the numbers that the page names in place of random ones. */
    private record Scripted(byte[] ephemeralSecret, int number) implements RandomGenerator {
        @Override
        public void nextBytes(byte[] bytes) {
            System.arraycopy(ephemeralSecret, 0, bytes, 0, bytes.length);
        }

        @Override
        public long nextLong() {
            return (long) number << 32;
        }
    }

    @Test
    void joiningPingingAndRemovingGiveThePublishedBytes() throws IOException {
        Vectors vectors = new Vectors();
        Cryptography ownerCrypto =
                new NoiseCryptography(new Scripted(vectors.bytes("owner-ephemeral-secret"), 0x2222_0000));
        Cryptography guestCrypto =
                new NoiseCryptography(new Scripted(vectors.bytes("guest-ephemeral-secret"), 0x1111_0000));
        KeyPair link = vectors.keys("owner-link");
        KeyPair signing = vectors.keys("owner-signing");
        Key group = signing.shared();
        var chain = new Credentials(List.of(Certificate.issue(ownerCrypto, group, signing, link.shared(), group, 3)));
        Secret secret = Secret.read(ByteBuffer.wrap(vectors.bytes("invitation-secret")));
        var code = new InvitationCode(group, link.shared(), secret, new HostPort("203.0.113.7", 5005));
        var invitation =
                new Invitation(secret, code.address(), new Invitation.Terms(Instant.MAX, 0, true), false, Map.of());
        var owner = new Membership(
                ownerCrypto,
                new Papers(link, signing, group, "Vectors", chain, null, List.of(invitation), List.of()),
                () -> {});
        var guest = new Membership(
                guestCrypto,
                new Papers(
                        vectors.keys("guest-link"),
                        vectors.keys("guest-signing"),
                        group,
                        "",
                        null,
                        code,
                        List.of(),
                        List.of()),
                () -> {});
        Transport ownerSide = transport(owner);
        Transport guestSide = transport(guest);

        guestSide.call(new Callee(link.shared(), Credentials.MAX_DEPTH, List.of(OWNER), true, null, 1), 0);
        ownerSide.onDatagram(GUEST, ByteBuffer.wrap(sent.get(0)), 0);
        guestSide.onDatagram(OWNER, ByteBuffer.wrap(sent.get(1)), 0);
        Link toOwner = guestSide.links().iterator().next();
        guestSide.ping(toOwner, 0);
        ownerSide.onDatagram(GUEST, ByteBuffer.wrap(sent.get(2)), 0);
        guestSide.send(toOwner, Transport.FIRST_LANE_KIND + Lane.PACKETS.ordinal(), "hello".getBytes(UTF_8), 5, 0);
        owner.remove(guest.self());
        ByteBuffer removal = ByteBuffer.allocate(Removal.BYTES);
        owner.removals().get(0).write(removal);

        assertThat(guest.self()).hasToString(vectors.text("guest-id"));
        assertThat(chain.toBytes()).isEqualTo(vectors.bytes("owner-chain"));
        assertThat(code.text()).isEqualTo(vectors.text("invitation-code"));
        assertThat(sent)
                .containsExactlyElementsOf(Stream.of("initiation", "response", "ping", "pong", "lane-message")
                        .map(vectors::bytes)
                        .toList());
        assertThat(removal.array()).isEqualTo(vectors.bytes("removal"));
    }

    private Transport transport(Membership membership) {
        TransportListener deaf = (TransportListener) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {TransportListener.class},
                (proxy, method, arguments) -> List.of());
        Network network = (to, datagram, length) -> sent.add(Arrays.copyOf(datagram, length));
        return new Transport(
                new Doorkeeper(membership, () -> Instant.EPOCH, () -> "Guest"), network, deaf, new Drops(), 0);
    }
}
