package org.mendcast.bridge.login;

import java.net.InetAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.login.LoginException.Kind;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;

/**
 * The household's one password, and the sessions that it opens. Until there is a password, only someone who can read
 * the console may choose it. Every method throws {@link Refusal} while the stored file is damaged.
 */
public final class Logins {
    public static final Duration SESSION_LIFETIME = Sessions.LIFETIME;

    private static final int MIN_PASSWORD_CHARACTERS = 8;
    private static final int MAX_PASSWORD_CHARACTERS = 1024;

    private final Sessions sessions;
    private final Throttle throttle;
    private final CredentialsFile file;
    private final ApiTokens tokens;
    private final int hashIterations;

    /** One slow hash at a time, so that logins never take more than one core from the streams. */
    private final Semaphore hashing = new Semaphore(1, true);

    private @Nullable String consoleCode;

    public Logins(DataDirectory folder) {
        this(folder, Clock.systemUTC(), System::nanoTime, PasswordHash.ITERATIONS);
    }

    Logins(DataDirectory folder, Clock clock, LongSupplier nanoTime, int hashIterations) {
        this.sessions = new Sessions(nanoTime);
        this.throttle = new Throttle(nanoTime);
        this.file = new CredentialsFile(folder, sessions::endAll);
        this.tokens = new ApiTokens(file, clock);
        this.hashIterations = hashIterations;
    }

    /** Forgets the password, also for a bridge that is running, and returns the code with which to choose another. */
    public static String resetPassword(DataDirectory folder) {
        String code = Secrets.newCode();
        new CredentialsFile(folder, () -> {})
                .update(stored -> new Credentials(null, Secrets.codeDigest(code), stored.tokens()));
        return code;
    }

    public boolean hasPassword() {
        return file.read().password() != null;
    }

    /** The code to show on the console while there is no password. It holds until it is used or the bridge stops. */
    public synchronized Optional<String> consoleCode() {
        if (hasPassword()) {
            return Optional.empty();
        }
        if (consoleCode == null) {
            consoleCode = Secrets.newCode();
        }
        return Optional.of(consoleCode);
    }

    /** Sets the first password, and returns a session. */
    public synchronized String choosePassword(String code, String password, InetAddress client) throws LoginException {
        Credentials stored = file.read();
        if (stored.password() != null) {
            throw new LoginException(
                    Kind.WRONG_STATE, "There is a password already. Sign in, or run mendcast reset-password.");
        }
        checkLength(password);
        String digest = Secrets.codeDigest(code);
        // A right code is never made to wait: it cannot be guessed, and its owner has just locked themselves out.
        if (!digest.equals(stored.resetCodeDigest())
                && (consoleCode == null || !digest.equals(Secrets.codeDigest(consoleCode)))) {
            throttle.charge(client);
            throw new LoginException(
                    Kind.WRONG_SECRET,
                    "That is not the one-time code. Copy it from the console, or run mendcast reset-password for a new"
                            + " one.");
        }
        store(password);
        consoleCode = null;
        throttle.forgiveAll();
        return sessions.start();
    }

    /** Returns a session. */
    public String signIn(String password, InetAddress client) throws LoginException {
        PasswordHash checked = verify(password, client);
        synchronized (this) {
            if (!checked.equals(file.read().password())) {
                throw new LoginException(Kind.WRONG_SECRET, "The password has just been changed. Try again.");
            }
            return sessions.start();
        }
    }

    /** Ends every session, and returns a new one. */
    public String changePassword(String current, String replacement, InetAddress client) throws LoginException {
        checkLength(replacement);
        verify(current, client);
        synchronized (this) {
            store(replacement);
            return sessions.start();
        }
    }

    public boolean isSignedIn(String session) {
        return hasPassword() && sessions.isOpen(session);
    }

    public void signOut(String session) {
        sessions.end(session);
    }

    public ApiTokens tokens() {
        return tokens;
    }

    public Map<String, Long> overflows() {
        Map<String, Long> overflows = new HashMap<>(throttle.overflows());
        overflows.put("login_sessions", sessions.evictions());
        return overflows;
    }

    private PasswordHash verify(String password, InetAddress client) throws LoginException {
        PasswordHash stored = file.read().password();
        if (stored == null) {
            throw new LoginException(Kind.WRONG_STATE, "There is no password yet. Reload the page to choose one.");
        }
        throttle.charge(client);
        hashing.acquireUninterruptibly();
        try {
            if (password.length() > MAX_PASSWORD_CHARACTERS || !stored.matches(password)) {
                throw new LoginException(
                        Kind.WRONG_SECRET, "That is not the password. If it is lost, run mendcast reset-password.");
            }
        } finally {
            hashing.release();
        }
        throttle.forgive(client);
        return stored;
    }

    private void store(String password) {
        PasswordHash hash = PasswordHash.of(password, hashIterations);
        file.update(stored -> stored.withPassword(hash));
    }

    private static void checkLength(String password) {
        if (password.length() < MIN_PASSWORD_CHARACTERS || password.length() > MAX_PASSWORD_CHARACTERS) {
            throw new Refusal("Choose a password of " + MIN_PASSWORD_CHARACTERS + " to " + MAX_PASSWORD_CHARACTERS
                    + " characters. A few unrelated words make a good one.");
        }
    }
}
