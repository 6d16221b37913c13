package org.mendcast.plugin.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class ServerAddressTest {
    @Test
    void readsWhatPeopleTypeAndPaste() {
        assertThat(ServerAddress.candidates(" nas ")).containsExactly("http://nas:8096", "http://nas");
        assertThat(ServerAddress.candidates("HTTP://nas/jf/")).containsExactly("http://nas/jf", "http://nas:8096/jf");
        assertThat(ServerAddress.candidates("https://nas/web/#/home")).containsExactly("https://nas");
        assertThat(ServerAddress.candidates("[::1]:8096/emby/")).containsExactly("http://[::1]:8096");
        assertThat(ServerAddress.candidates("nas:80/website")).containsExactly("http://nas:80/website");
        assertThat(ServerAddress.candidates("ftp://nas")).isEmpty();
        assertThat(ServerAddress.candidates("http://user:secret@nas")).isEmpty();
    }

    @Test
    void followsARedirectOnlyOnTheSameHostAndNeverOutOfHttps() {
        assertThat(ServerAddress.afterRedirect("http://nas:8096/System/Info/Public", "../../jf/web/"))
                .contains("http://nas:8096/jf");
        assertThat(ServerAddress.afterRedirect("http://nas/x", "https://nas:8920/System/Info/Public"))
                .contains("https://nas:8920");
        assertThat(ServerAddress.afterRedirect("https://nas/x", "http://nas/web/"))
                .isEmpty();
        assertThat(ServerAddress.afterRedirect("http://nas/x", "//other/web/")).isEmpty();
    }

    @Property(seed = "4")
    void junkGivesUsableUrlsOrNone(
            @ForAll @StringLength(max = 12) @Chars({'a', '1', ':', '/', '.', '[', ']', '%', '@', ' ', '#'})
                    String junk) {
        assertThat(ServerAddress.candidates(junk))
                .allSatisfy(url -> assertThat(URI.create(url + "/x").getHost()).isNotEmpty());
        ServerAddress.afterRedirect("http://nas/x", junk)
                .ifPresent(url -> assertThat(url).startsWith("http://nas"));
    }
}
