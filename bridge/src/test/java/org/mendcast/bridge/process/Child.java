package org.mendcast.bridge.process;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.mendcast.engine.testing.Tools;

/** A process that a test started, with its output kept in files. */
public final class Child implements AutoCloseable {
    /** Far more than anything should take, so that a busy machine fails no test. */
    public static final Duration PATIENCE = Duration.ofSeconds(90);

    private final Process process;
    private final Path outFile;
    private final Path errFile;

    private Child(Path logFolder, List<String> command) throws IOException {
        outFile = Files.createTempFile(logFolder, "out", ".log");
        errFile = Files.createTempFile(logFolder, "err", ".log");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectOutput(outFile.toFile()).redirectError(errFile.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("MENDCAST_") && !name.equals("MENDCAST_LOG"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        process = builder.start();
        process.getOutputStream().close();
    }

    public static Child start(Path logFolder, Object program, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(program.toString()));
        for (Object argument : arguments) {
            command.add(argument.toString());
        }
        return new Child(logFolder, command);
    }

    /** Mendcast as a user starts it, through the launcher. */
    public static Child mendcast(Path logFolder, Object... arguments) throws IOException {
        return start(logFolder, Tools.projectRoot().resolve("deploy/mendcast"), arguments);
    }

    /** A port that is free for both TCP and UDP. */
    public static int freePort() throws IOException {
        while (true) {
            try (ServerSocket tcp = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                try (DatagramSocket udp = new DatagramSocket(tcp.getLocalSocketAddress())) {
                    return udp.getLocalPort();
                } catch (IOException takenForUdp) {
                    // Try the next.
                }
            }
        }
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public String out() {
        return read(outFile);
    }

    public String err() {
        return read(errFile);
    }

    public int awaitExit() throws InterruptedException {
        if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            kill();
            throw new AssertionError("It did not end. " + this);
        }
        return process.exitValue();
    }

    /** Waits for a successful end and returns standard output. */
    public String result() throws InterruptedException {
        if (awaitExit() != 0) {
            throw new AssertionError("It exited with " + process.exitValue() + ". " + this);
        }
        return out();
    }

    public Child await(String what, BooleanSupplier condition) throws InterruptedException {
        long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            if (!process.isAlive() || System.nanoTime() - deadlineNanos > 0) {
                kill();
                throw new AssertionError("Waited in vain for " + what + ". " + this);
            }
            Thread.sleep(10);
        }
        return this;
    }

    /** The body at this path of a loopback port, or an empty string unless it answers 200. */
    public static String get(int port, String path) {
        try {
            HttpURLConnection connection = (HttpURLConnection)
                    URI.create("http://127.0.0.1:" + port + path).toURL().openConnection(Proxy.NO_PROXY);
            connection.setReadTimeout((int) PATIENCE.toMillis());
            try {
                return new String(connection.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            } finally {
                connection.disconnect();
            }
        } catch (IOException notYet) {
            return "";
        }
    }

    public void kill() throws InterruptedException {
        process.destroyForcibly().waitFor();
    }

    /** Sends SIGTERM and waits for the end. */
    @Override
    public void close() throws InterruptedException {
        process.destroy();
        awaitExit();
    }

    @Override
    public String toString() {
        return "Its output:\n" + out() + "\nIts errors:\n" + err();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
