package org.mendcast.engine.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTest {
    @ParameterizedTest
    @CsvSource({
        "203.0.113.7, true, false",
        "10.1.2.3, true, true",
        "100.127.0.1, true, true",
        "172.32.0.1, true, false",
        "127.0.0.1, true, true",
        "0.0.0.0, false, false",
        "169.254.1.1, false, false",
        "224.0.0.1, false, false",
        "255.255.255.255, false, false",
        "2001:db8::7, true, false",
        "2001:db8::, true, false",
        "fd00::1, true, true",
        "::1, true, true",
        "::, false, false",
        "fe80::1, false, false",
        "ff02::1, false, false"
    })
    void classifiesPrintsAndRoundTrips(String literal, boolean unicast, boolean isPrivate) throws UnknownHostException {
        Address address = Address.of(InetAddress.getByName(literal).getAddress(), 5005);
        ByteBuffer wire = ByteBuffer.allocate(19);
        address.write(wire);

        assertThat(address.host()).isEqualTo(literal);
        assertThat(address.isUnicast()).isEqualTo(unicast);
        assertThat(address.isPrivate()).isEqualTo(isPrivate);
        assertThat(Address.read(wire.flip())).isEqualTo(address);
    }

    @ParameterizedTest
    @CsvSource({
        "' TV.Example.org:6000 ', tv.example.org:6000",
        "203.0.113.7, 203.0.113.7:5005",
        "[2001:DB8::7]:1, [2001:db8::7]:1",
        "2001:db8::7, [2001:db8::7]:5005"
    })
    void readsAddressesAsPeopleWriteThem(String text, String meaning) {
        assertThat(HostPort.parse(text, 5005)).hasToString(meaning);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ":5005", "a:0", "a:65536", "a:b", "http://a:1", "a b:1", "[::1", "a:99999999999"})
    void refusesWhatIsNoAddress(String text) {
        assertThatThrownBy(() -> HostPort.parse(text, 5005)).isInstanceOf(MalformedException.class);
    }

    @Property(seed = "1", tries = 300)
    void anyNameBecomesOneShortLine(@ForAll String name) {
        String clean = Fields.cleanName(name + "\r\n\u202E" + name);
        assertThat(clean).doesNotContain("\n", "\r", "\u202E");
        assertThat(clean.getBytes(UTF_8)).hasSizeLessThanOrEqualTo(Fields.MAX_NAME_BYTES);
    }
}
