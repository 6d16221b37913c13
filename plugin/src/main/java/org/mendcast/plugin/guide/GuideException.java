package org.mendcast.plugin.guide;

import java.io.IOException;

/** An XMLTV source cannot be used. The message is a clause for the household, such as "it is empty". */
public final class GuideException extends IOException {
    private static final long serialVersionUID = 1L;

    GuideException(String clause) {
        super(clause);
    }

    GuideException(String clause, Throwable cause) {
        super(clause, cause);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
