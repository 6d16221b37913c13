package org.mendcast.plugin.fetch;

import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;

/** Puts a failed request into words, without the library's message: that may quote a URL with a secret in it. */
public final class NetworkFailure {
    private NetworkFailure() {}

    /** A clause such as "nothing listens there". */
    public static String explain(Throwable failure) {
        String explanation = "the connection broke";
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof UnknownHostException || cause instanceof UnresolvedAddressException) {
                return "its name is not known";
            } else if (cause instanceof SSLException) {
                return "it does not speak HTTPS, or its certificate is not trusted";
            } else if (cause instanceof HttpTimeoutException
                    || cause instanceof SocketTimeoutException
                    || cause instanceof TimeoutException) {
                return "it did not answer in time";
            } else if (cause instanceof ConnectException) {
                explanation = "nothing listens there";
            }
        }
        return explanation;
    }
}
