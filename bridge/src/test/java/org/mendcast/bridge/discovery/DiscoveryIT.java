package org.mendcast.bridge.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.process.Child;
import org.mendcast.bridge.store.Json;
import org.mendcast.engine.testing.Tools;
import org.mendcast.hdhomerun.wire.DeviceId;

/** Real clients look for a real bridge, in a network namespace whose only cable leads back into itself. */
class DiscoveryIT {
    private static final String OWN = "10.77.0.1";
    private static final String SECOND = "10.77.0.2";
    private static final String NETWORK = "ip link set lo up && ip link add name near type veth peer name far"
            + " && ip link set near up && ip link set far up && ip address add " + OWN + "/24 broadcast + dev near"
            + " && ip address add " + SECOND + "/24 broadcast + dev near && ip route add default dev near";

    @TempDir
    Path folder;

    private final List<Child> running = new ArrayList<>();
    private Child namespace;

    @BeforeEach
    void makeNamespace() throws Exception {
        Stream.of("hdhomerun_config", "unshare", "nsenter", "ip", "ss", "curl").forEach(Tools::require);
        Tools.require(
                Child.start(folder, "unshare", "-rn", "sh", "-c", NETWORK).awaitExit() == 0,
                "this user may not make a network namespace");
        namespace = Child.start(folder, "unshare", "-rn", "sh", "-c", NETWORK + " && echo ready && exec sleep 600");
        running.add(namespace);
        namespace.await("the namespace", () -> namespace.out().contains("ready"));
    }

    @AfterEach
    void stop() throws InterruptedException {
        for (Child child : running) {
            child.close();
        }
    }

    @Test
    void withNoFlagsTheBridgeIsFoundByHdHomeRunClientsAndBySsdp() throws Exception {
        serve("data");
        String id = deviceIdAt("127.0.0.1");

        assertThat(DeviceId.isValid(id)).isTrue();
        assertThat(run("hdhomerun_config", "discover", "127.0.0.1").result()).contains(id + " found at 127.0.0.1");
        assertThat(run("hdhomerun_config", "discover").result()).contains(id + " found at " + OWN);
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        assertThat(run(java, "-cp", System.getProperty("java.class.path"), SsdpClient.class.getName(), OWN)
                        .result())
                .contains("LOCATION: http://" + OWN + ":5004/device.xml");
    }

    @Test
    void aBridgeOnASecondAddressAnswersFromItAndIsFoundByItsId() throws Exception {
        serve("first", "--bind", SECOND);
        String id = deviceIdAt(SECOND);
        assertThat(run("hdhomerun_config", "discover").result()).contains(id + " found at " + SECOND);

        Child seeker = serve("second", "--bind", "127.0.0.1", "--tuner", "hdhomerun://" + id);

        seeker.await("the other bridge", () -> seeker.err().contains("HDHomeRun " + id + " is at " + SECOND));
    }

    @Test
    void withoutPort80ItLeavesHdHomeRunDiscoveryToRealTuners() throws Exception {
        serve("holds-port-80", "--discovery", "off", "--http-port", "80", "--peer-port", "5006");
        serve("data");

        assertThat(run("hdhomerun_config", "discover", "127.0.0.1").awaitExit()).isEqualTo(1);
        assertThat(run("ss", "-Hlnu").result()).contains(":1900 ").doesNotContain(":65001 ");
    }

    @Test
    void withDiscoveryOffItNeitherListensNorSends() throws Exception {
        Child bridge = serve("data", "--discovery", "off", "--http-port", "80", "--tuner", "hdhomerun://10A12347");
        bridge.await("the tuner to be missed", () -> bridge.err().contains("Turn discovery on"));

        assertThat(run("ss", "-Hlnu").result()).doesNotContain(":1900 ", ":65001 ");
        List<String> udp =
                run("grep", "^Udp:", "/proc/net/snmp").result().lines().toList();
        int sent = List.of(udp.get(0).split(" ")).indexOf("OutDatagrams");
        assertThat(udp.get(1).split(" ")[sent]).isEqualTo("0");
    }

    private Child serve(String dataFolder, Object... flags) throws IOException, InterruptedException {
        List<Object> command = new ArrayList<>(List.of(
                Tools.projectRoot().resolve("deploy/mendcast"), "serve", "--data-dir", folder.resolve(dataFolder)));
        command.addAll(List.of(flags));
        Child bridge = run(command.toArray());
        running.add(0, bridge);
        return bridge.await("the bridge to start", () -> bridge.err().contains("is running at"));
    }

    private String deviceIdAt(String host) throws IOException, InterruptedException {
        String document = run("curl", "-sf", "--noproxy", "*", "http://" + host + "/discover.json")
                .result();
        return Json.MAPPER.readTree(document).path("DeviceID").asText();
    }

    private Child run(Object... command) throws IOException {
        List<Object> entered = new ArrayList<>(List.of("-t", namespace.pid(), "-U", "-n", "--preserve-credentials"));
        entered.addAll(List.of(command));
        return Child.start(folder, "nsenter", entered.toArray());
    }
}
