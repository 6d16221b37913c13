package org.mendcast.engine.transport;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.trust.Key;
import org.mendcast.engine.wire.Address;

/**
 * Whom to call, and where.
 *
 * @param depth of its chain of certificates, which sets how long its answer will be
 * @param open it is expected to answer directly, so relays are tried only if it does not
 * @param answerAt this household's outside address, if an answer to a relayed call is likely to get through to it
 * @param attempts how often to send before giving up
 */
public record Callee(
        Key key,
        int depth,
        List<Address> addresses,
        boolean open,
        @Nullable Address answerAt,
        int attempts) {}
