package org.mendcast.bridge.discovery;

import java.net.InetAddress;
import java.util.List;
import java.util.function.Supplier;
import org.mendcast.bridge.http.Requests;
import org.mendcast.hdhomerun.wire.Announcement;
import org.mendcast.plugin.face.TunerIdentity;

/** What the bridge says on UDP port 65001. */
record HdHomeRunAnswers(Supplier<TunerIdentity> identity, int httpPort) implements Responder.Protocol {
    @Override
    public boolean asks(byte[] datagram) {
        return Announcement.isAskedFor(identity.get().deviceId(), datagram);
    }

    @Override
    public List<byte[]> answers(byte[] question, InetAddress own) {
        TunerIdentity tuner = identity.get();
        String baseUrl = "http://" + Requests.hostInUrl(own) + ":" + httpPort;
        return List.of(
                new Announcement(tuner.deviceId(), tuner.tunerCount(), baseUrl, baseUrl + "/lineup.json").toBytes());
    }
}
