package org.mendcast.bridge.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.InputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.login.LoginException.Kind;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;

class LoginsTest {
    private static final String PASSWORD = "correct horse";
    private static final InetAddress CLIENT = InetAddress.getLoopbackAddress();

    @TempDir
    Path folder;

    private long nowNanos = Long.MAX_VALUE - 1_000_000_000;
    private Logins logins;

    @BeforeEach
    void restart() {
        logins = new Logins(DataDirectory.open(folder), Clock.systemUTC(), () -> nowNanos, 10);
    }

    @Test
    void onlyTheConsoleCodeSetsTheFirstPasswordAndOnlyOnce() throws Exception {
        String code = logins.consoleCode().orElseThrow();
        assertThat(refusal(() -> logins.choosePassword("AAAA-AAAA-AAAA", PASSWORD, CLIENT))
                        .kind())
                .isEqualTo(Kind.WRONG_SECRET);
        assertThat(logins.hasPassword()).isFalse();

        String typed = " "
                + code.toLowerCase(Locale.ROOT)
                        .replace('-', ' ')
                        .replace('0', 'o')
                        .replace('1', 'l');
        assertThat(logins.isSignedIn(logins.choosePassword(typed, PASSWORD, CLIENT)))
                .isTrue();

        assertThat(logins.consoleCode()).isEmpty();
        assertThat(refusal(() -> logins.choosePassword(code, "another one", CLIENT))
                        .kind())
                .isEqualTo(Kind.WRONG_STATE);
        Logins.resetPassword(DataDirectory.open(folder));
        assertThat(refusal(() -> logins.choosePassword(code, "another one", CLIENT))
                        .kind())
                .isEqualTo(Kind.WRONG_SECRET);
    }

    @Test
    void aShortPasswordIsRefusedWithoutUsingUpTheCode() throws Exception {
        String code = logins.consoleCode().orElseThrow();
        assertThatThrownBy(() -> logins.choosePassword(code, "short", CLIENT)).hasMessageContaining("8 to 1024");
        logins.choosePassword(code, PASSWORD, CLIENT);
        assertThat(logins.hasPassword()).isTrue();
    }

    @Test
    void theFileIsPrivateAndHoldsNoUsableSecret() throws Exception {
        String session = setUp();
        String token = logins.tokens().issue("script").token();
        assertThat(Files.readString(file())).doesNotContain(PASSWORD, session, token);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
                .isEqualTo("rw-------");
    }

    @Test
    void thePasswordAndTokensOutliveARestartButSessionsDoNot() throws Exception {
        String session = setUp();
        ApiTokens.Issued issued = logins.tokens().issue("script");
        restart();
        assertThat(logins.isSignedIn(session)).isFalse();
        assertThat(logins.isSignedIn(logins.signIn(PASSWORD, CLIENT))).isTrue();
        assertThat(logins.tokens().accepts(issued.token())).isTrue();
        assertThat(logins.tokens().revoke(issued.id())).isTrue();
        assertThat(logins.tokens().accepts(issued.token())).isFalse();
    }

    @Test
    void anAccentMatchesHoweverTheKeyboardComposedIt() throws Exception {
        logins.choosePassword(logins.consoleCode().orElseThrow(), "caf\u00e9 au lait", CLIENT);
        assertThat(logins.isSignedIn(logins.signIn("cafe\u0301 au lait", CLIENT)))
                .isTrue();
    }

    @Test
    void guessingIsSlowedMoreAndMoreForThatAddressAlone() throws Exception {
        setUp();
        for (int i = 0; i < Throttle.FREE_TRIES; i++) {
            assertThat(refusal(() -> logins.signIn("guess", CLIENT)).kind()).isEqualTo(Kind.WRONG_SECRET);
        }
        assertThat(refusal(() -> logins.signIn(PASSWORD, CLIENT)).retryAfter()).hasSeconds(15);
        logins.signIn(PASSWORD, address(2));

        nowNanos += Duration.ofSeconds(15).toNanos();
        assertThat(refusal(() -> logins.signIn("guess", CLIENT)).kind()).isEqualTo(Kind.WRONG_SECRET);
        assertThat(refusal(() -> logins.signIn("guess", CLIENT)).retryAfter()).hasSeconds(30);

        nowNanos += Duration.ofSeconds(30).toNanos();
        logins.signIn(PASSWORD, CLIENT);
        assertThat(refusal(() -> logins.signIn("guess", CLIENT)).kind()).isEqualTo(Kind.WRONG_SECRET);
    }

    @Test
    void changingAddressGainsABoundedNumberOfGuesses() throws Exception {
        setUp();
        int checked = 0;
        for (int i = 0; i < 1000; i++) {
            InetAddress fresh = address(i);
            checked += refusal(() -> logins.signIn("guess", fresh)).kind() == Kind.WRONG_SECRET ? 1 : 0;
        }
        assertThat(checked).isEqualTo(Throttle.MAX_ADDRESSES + Throttle.FREE_TRIES);
        assertThat(logins.overflows().get("login_addresses")).isPositive();
    }

    @Test
    void sessionsEndBySigningOutByAgeAndByNumber() throws Exception {
        String first = setUp();
        String second = logins.signIn(PASSWORD, CLIENT);
        String third = logins.signIn(PASSWORD, CLIENT);
        logins.signOut(second);
        assertThat(logins.isSignedIn(second)).isFalse();

        for (int i = 1; i < Sessions.MAX_SESSIONS; i++) {
            logins.signIn(PASSWORD, CLIENT);
        }
        assertThat(logins.isSignedIn(first)).isFalse();
        assertThat(logins.isSignedIn(third)).isTrue();

        nowNanos += Logins.SESSION_LIFETIME.toNanos();
        assertThat(logins.isSignedIn(third)).isFalse();
    }

    @Test
    void aNewPasswordEndsEveryOtherSession() throws Exception {
        String old = setUp();
        assertThat(refusal(() -> logins.changePassword("wrong", "battery staple", CLIENT))
                        .kind())
                .isEqualTo(Kind.WRONG_SECRET);
        String renewed = logins.changePassword(PASSWORD, "battery staple", CLIENT);
        assertThat(logins.isSignedIn(old)).isFalse();
        assertThat(logins.isSignedIn(renewed)).isTrue();
        assertThat(refusal(() -> logins.signIn(PASSWORD, CLIENT)).kind()).isEqualTo(Kind.WRONG_SECRET);
    }

    @Test
    void aResetReachesARunningBridgeEvenForSomeoneWhoIsLockedOut() throws Exception {
        String session = setUp();
        String token = logins.tokens().issue("script").token();
        for (int i = 0; i <= Throttle.FREE_TRIES; i++) {
            refusal(() -> logins.signIn("forgotten", CLIENT));
        }
        String code = Logins.resetPassword(DataDirectory.open(folder));
        assertThat(logins.isSignedIn(session)).isFalse();

        logins.choosePassword(code, "battery staple", CLIENT);
        assertThat(logins.isSignedIn(session)).isFalse();
        assertThat(logins.isSignedIn(logins.signIn("battery staple", CLIENT))).isTrue();
        assertThat(logins.tokens().accepts(token)).isTrue();
    }

    @Test
    void aDamagedFileLetsNobodyInAndIsLeftAlone() throws Exception {
        String session = setUp();
        String damaged = "{\"format\": 1,\n\"password\": {";
        Files.writeString(file(), damaged);
        assertThatThrownBy(() -> logins.isSignedIn(session))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("line 2");
        assertThatThrownBy(logins::consoleCode).isInstanceOf(Refusal.class);
        assertThatThrownBy(() -> Logins.resetPassword(DataDirectory.open(folder)))
                .isInstanceOf(Refusal.class);
        assertThat(file()).hasContent(damaged);
    }

    @Test
    void theNumberOfTokensIsBounded() {
        for (int i = 0; i < ApiTokens.MAX_TOKENS; i++) {
            logins.tokens().issue("script " + i);
        }
        assertThatThrownBy(() -> logins.tokens().issue("one more")).hasMessageContaining("Revoke one");
    }

    @Test
    void formatOneStillOpens() throws Exception {
        try (InputStream sample = getClass().getResourceAsStream("login-format-1.json")) {
            Files.copy(sample, file());
        }
        assertThat(logins.isSignedIn(logins.signIn(PASSWORD, CLIENT))).isTrue();
        assertThat(logins.tokens().accepts("mendcast_sample")).isTrue();
    }

    private String setUp() throws LoginException {
        return logins.choosePassword(logins.consoleCode().orElseThrow(), PASSWORD, CLIENT);
    }

    private Path file() {
        return folder.resolve(Credentials.FILE_NAME);
    }

    private static InetAddress address(int host) throws Exception {
        return InetAddress.getByAddress(new byte[] {127, 1, (byte) (host >> 8), (byte) host});
    }

    private static LoginException refusal(ThrowingCallable call) {
        LoginException refused = catchThrowableOfType(LoginException.class, call);
        assertThat(refused).isNotNull();
        return refused;
    }
}
