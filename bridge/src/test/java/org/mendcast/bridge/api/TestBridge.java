package org.mendcast.bridge.api;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.mendcast.bridge.app.Bridge;
import org.mendcast.bridge.node.Node;

/** A whole bridge in the test's process, on free loopback ports and with discovery off. */
public record TestBridge(Bridge bridge) implements AutoCloseable {
    public static final String PASSWORD = "correct horse";

    public static TestBridge start(Path folder, Map<String, String> flags) {
        return start(folder, flags, null);
    }

    public static TestBridge start(Path folder, Map<String, String> flags, Demo demo) {
        Map<String, String> all =
                new HashMap<>(Map.of("bind", "127.0.0.1", "http-port", "0", "peer-port", "0", "discovery", "off"));
        all.putAll(flags);
        return new TestBridge(Bridge.start(Node.open(folder, all, Map.of()), demo));
    }

    public String url() {
        return "http://127.0.0.1:" + bridge.httpPort() + "/";
    }

    public String oneTimeCode() {
        return bridge.logins().consoleCode().orElseThrow();
    }

    public ApiClient anonymous() {
        return ApiClient.anonymous(bridge.httpPort());
    }

    /** A client with a new API token, which needs no slow hash. */
    public ApiClient script() {
        return anonymous()
                .with(
                        "Authorization",
                        "Bearer " + bridge.logins().tokens().issue("test").token());
    }

    /** Sets {@link #PASSWORD}, and gives a client with the session that this opens. */
    public ApiClient choosePassword() {
        String body = "{'code': '" + oneTimeCode() + "', 'password': '" + PASSWORD + "'}";
        return anonymous().withSessionOf(anonymous().send("POST", "/api/password", body));
    }

    @Override
    public void close() {
        bridge.close();
    }
}
