package org.mendcast.bridge.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A household whose {@code mendcast serve} is a process of its own, on loopback with discovery off. */
public final class House implements AutoCloseable {
    private final Path folder;
    private final String tunerUrl;
    private final int httpPort = Child.freePort();
    private final int peerPort = Child.freePort();
    private Child serve;

    public House(Path folder, String tunerUrl) throws IOException {
        this.folder = Files.createDirectories(folder);
        this.tunerUrl = tunerUrl;
    }

    public String invite() throws IOException, InterruptedException {
        return Child.mendcast(folder, "invite", "--data-dir", dataFolder(), "--address", "127.0.0.1:" + peerPort)
                .result()
                .strip();
    }

    /** Returns once it answers. */
    public House start(String... moreFlags) throws IOException, InterruptedException {
        List<Object> arguments = new ArrayList<>(List.of("serve", "--data-dir", dataFolder(), "--tuner", tunerUrl));
        arguments.addAll(List.of("--bind", "127.0.0.1", "--discovery", "off"));
        arguments.addAll(List.of("--http-port", httpPort, "--peer-port", peerPort));
        arguments.addAll(List.of(moreFlags));
        serve = Child.mendcast(folder, arguments.toArray());
        serve.await(
                "discover.json", () -> !Child.get(httpPort, "/discover.json").isEmpty());
        return this;
    }

    public House awaitLineup() throws InterruptedException {
        serve.await("a lineup", () -> Child.get(httpPort, "/lineup.json").contains("GuideNumber"));
        return this;
    }

    public Path dataFolder() {
        return folder.resolve("data");
    }

    public int httpPort() {
        return httpPort;
    }

    public Child serve() {
        return serve;
    }

    @Override
    public void close() throws InterruptedException {
        if (serve != null) {
            serve.close();
        }
    }
}
