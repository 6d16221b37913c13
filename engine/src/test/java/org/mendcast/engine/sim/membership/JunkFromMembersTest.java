package org.mendcast.engine.sim.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.group.Viewing;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.sim.membership.Router.Kind;
import org.mendcast.engine.sim.membership.VirtualInternet.Datagram;

/** The modelled cipher leaves bodies readable and unprotected, so altering them plays a member that sends nonsense. */
class JunkFromMembersTest {
    private static final int KIND_AT = 9;
    private static final int TAG_BYTES = 16;

    @Test
    void bugInRepairIsNotBlamedOnTheSender() {
        Street street = Street.modelled(1);
        VirtualHousehold guest = street.add(Kind.OPEN);
        guest.listen(new LinkListener() {
            @Override
            public void onLinkUp(PeerId peer, long nowNanos) {}

            @Override
            public void onLinkDown(PeerId peer, long nowNanos) {}

            @Override
            public void onMessage(PeerId from, ByteBuffer message, long nowNanos) {
                throw new BufferUnderflowException();
            }
        });
        street.run(10);
        street.send(street.owner, guest, new byte[40]);

        assertThatThrownBy(() -> street.run(1)).isInstanceOf(BufferUnderflowException.class);
        assertThat(Street.dropped(guest, "peer_malformed")).isZero();
    }

    @Property(seed = "1", tries = 25)
    void alteredMessagesOfEveryKindAreSurvivedAndTheGroupRecovers(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Street street = Street.modelled(seed);
        street.owner.asHub(GroupSettings.Hub.FORWARDING);
        street.internet.setFilter(datagram -> {
            if (datagram.bytes()[0] == 0x13 && random.nextInt(4) == 0) {
                alter(datagram, random);
            }
            return true;
        });
        List<Viewing> viewing = List.of(new Viewing(new ServiceKey(1, 1), "One", true));
        for (int i = 0; i < 6; i++) {
            street.add(i % 2 == 0 ? Kind.OPEN : Kind.SYMMETRIC).act(node -> node.setReception(viewing, List.of(1), 0));
        }
        street.run(5);
        street.owner.act(node -> node.remove(new PeerId(1), street.internet.nowNanos()));
        street.run(60);
        assertThat(street.all.stream()
                        .mapToLong(household -> Street.dropped(household, "peer_malformed"))
                        .sum())
                .isPositive();

        street.internet.setFilter(datagram -> true);
        street.run(300);
        assertThat(street.all)
                .allSatisfy(household -> assertThat(household.linked()).isNotEmpty());
    }

    private static void alter(Datagram datagram, SplittableRandom random) {
        byte[] bytes = datagram.bytes();
        if (random.nextBoolean()) {
            bytes[KIND_AT] = (byte) random.nextInt(0x19);
        } else {
            bytes[random.nextInt(KIND_AT, bytes.length - TAG_BYTES)] = (byte) random.nextInt(256);
        }
    }
}
