package org.mendcast.engine.hub;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.repair.wire.Envelope;
import org.mendcast.engine.repair.wire.MalformedMessageException;
import org.mendcast.engine.repair.wire.Messages;

/**
 * A message of {@link Lane#HUB}: a kind, a subject, and a service or a message of the repair protocol about one.
 *
 * @param subject what it is depends on the kind; a tag is the low 32 bits of an identity
 */
record Note(
        Kind kind,
        long subject,
        ServiceKey service,
        @Nullable Envelope envelope) {
    static final ServiceKey NO_SERVICE = new ServiceKey(0, 0);

    private static final int VERSION = 1;
    private static final Kind[] KINDS = Kind.values();

    /** The order is on the wire. Kinds with no subject carry only a service. */
    enum Kind {
        /** Hub to member: send reports, and no repair messages. */
        HELLO(0),
        /** Hub to member: it is an ordinary member again. */
        RESIGN(0),
        /** Hub to member: ask at once, for your cohort. */
        SPEAK(0),
        /** Hub to member: the group acknowledgement. Another asks for what you lose, so wait before you ask. */
        HOLD(0),
        /** Hub to member: wait half as long, and so ask for your cohort what its speaker has not. */
        SECOND(0),
        /** Member to hub: it has holes that its neighbours are not filling, so it would make a poor source. */
        TROUBLE(0),
        /** Member to hub: stop pushing. */
        LEAVE(0),
        /** Member to hub: its beacon or bye. The subject is its longest delay in milliseconds. */
        REPORT(4),
        /** Hub to source: the beacon of the member whose identity is the subject. */
        VOUCH(8),
        /** Source to hub: its beacon for the member whose identity is the subject. */
        VERDICT(8),
        /** Hub to member: that beacon. The subject is the source's identity. */
        OFFER(8),
        /** Member to hub: a survey or fetch, for the source whose tag is the subject. */
        WANT(4),
        /** Hub to source: a survey or fetch, in the name of the member whose tag is the subject. */
        ASK(4),
        /** Source to hub: a sketch or packets, for the member whose tag is the subject. */
        ANSWER(4),
        /** Hub to member: a sketch or packets, from the source whose tag is the subject. */
        GIVE(4);

        private final int subjectBytes;

        Kind(int subjectBytes) {
            this.subjectBytes = subjectBytes;
        }
    }

    static Note signal(Kind kind, ServiceKey service) {
        return new Note(kind, 0, service, null);
    }

    static Note carrying(Kind kind, long subject, Envelope envelope) {
        return new Note(kind, subject, envelope.service(), envelope);
    }

    static int tag(PeerId id) {
        return (int) id.bits();
    }

    @SuppressWarnings("EnumOrdinal")
    void write(ByteBuffer out) {
        out.put((byte) (VERSION << 4 | kind.ordinal()));
        if (envelope == null) {
            out.putShort((short) service.transportStreamId()).putShort((short) service.programNumber());
        } else {
            Messages.write(
                    envelope, kind.subjectBytes == Long.BYTES ? out.putLong(subject) : out.putInt((int) subject));
        }
    }

    static Note read(ByteBuffer in) throws MalformedMessageException {
        try {
            int first = in.get() & 0xFF;
            if (first >> 4 != VERSION || (first & 0xF) >= KINDS.length) {
                throw new MalformedMessageException("unknown version or kind");
            }
            Kind kind = KINDS[first & 0xF];
            if (kind.subjectBytes == 0) {
                return signal(kind, new ServiceKey(in.getShort() & 0xFFFF, in.getShort() & 0xFFFF));
            }
            return carrying(kind, kind.subjectBytes == Long.BYTES ? in.getLong() : in.getInt(), Messages.read(in));
        } catch (BufferUnderflowException e) {
            throw new MalformedMessageException("cut short");
        }
    }
}
