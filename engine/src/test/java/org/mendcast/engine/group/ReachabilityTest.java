package org.mendcast.engine.group;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.wire.Address;

class ReachabilityTest {
    private static final Address INSIDE = Address.ipv4(0xC0A8_0105, 5005);
    private static final Address OUTSIDE = Address.ipv4(0xCB00_7107, 5005);

    private final Reachability reachability = new Reachability();

    @Test
    void aMappingMakesTheHouseholdOpenUnlessThereIsAnotherRouterBeyond() {
        reachability.set(List.of(INSIDE), List.of(), Address.ipv4(0x6440_0009, 5005));
        assertThat(reachability.isOpen(address -> false, 0)).isFalse();
        assertThat(reachability.outsideAddresses()).isEmpty();

        reachability.set(List.of(INSIDE), List.of(), OUTSIDE);
        assertThat(reachability.isOpen(address -> false, 0)).isTrue();
        assertThat(reachability.outsideAddresses()).containsExactly(OUTSIDE);
    }

    @Test
    void aGlobalIpv6AddressIsOfferedToAllAndAPrivateOneOnlyAsInside() {
        Address global = new Address(0x2001_0DB8_0000_0000L, 7, 5005);
        reachability.set(List.of(Address.ipv4(0x7F00_0001, 5005), INSIDE, global), List.of(), null);
        assertThat(reachability.outsideAddresses()).containsExactly(global);
        assertThat(reachability.insideAddresses()).containsExactly(INSIDE);
    }
}
