package org.mendcast.bridge.node;

/** The release that is running. */
public final class Version {
    public static final String NUMBER = read();

    private Version() {}

    private static String read() {
        String packaged = Version.class.getPackage().getImplementationVersion();
        return packaged == null ? "development" : packaged;
    }
}
