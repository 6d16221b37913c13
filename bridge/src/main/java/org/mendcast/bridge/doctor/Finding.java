package org.mendcast.bridge.doctor;

/** One result of a check. Unless all is well, the text gives the remedy too. */
record Finding(Subject subject, Verdict verdict, String text) {
    /** In the order of the report. */
    enum Subject {
        BRIDGE,
        PORTS,
        TUNERS,
        MEDIA_SERVERS,
        GROUP
    }

    /** Only a problem makes {@code doctor} fail. */
    enum Verdict {
        OK,
        NOTE,
        PROBLEM
    }

    static Finding ok(Subject subject, String text) {
        return new Finding(subject, Verdict.OK, text);
    }

    static Finding note(Subject subject, String text) {
        return new Finding(subject, Verdict.NOTE, text);
    }

    static Finding problem(Subject subject, String text) {
        return new Finding(subject, Verdict.PROBLEM, text);
    }

    static Finding problem(Subject subject, Exception explained) {
        return problem(subject, String.valueOf(explained.getMessage()));
    }
}
