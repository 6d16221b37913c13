package org.mendcast.engine.frames;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceNamesTest {
    @ParameterizedTest
    @CsvSource({"Één,EEN", "Das Erste HD,das erste", "ČT :D,CT D", "ΕΡΤ1,Ερτ 1", "M6,m6 HD"})
    void spellingDoesNotMatter(String one, String other) {
        assertThat(ServiceNames.likeness(one, other)).isEqualTo(Integer.MAX_VALUE);
    }

    @ParameterizedTest
    @CsvSource({"BBC ONE Lon,BBC One East,BBC TWO", "WDR HD Köln,WDR HD Aachen,WDR 2"})
    void aRegionalVariantIsLikelierThanASisterChannel(String name, String variant, String sister) {
        assertThat(ServiceNames.likeness(name, variant)).isGreaterThan(ServiceNames.likeness(name, sister));
    }

    @ParameterizedTest
    @CsvSource({"Één,Kids & Co", "Rai 1,Rai 2", "'',''", "***,---", "Channel 4 Seven,Challenge TV"})
    void otherNamesAreUnrelated(String one, String other) {
        assertThat(ServiceNames.likeness(one, other)).isZero();
    }
}
