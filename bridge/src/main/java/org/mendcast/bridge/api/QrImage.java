package org.mendcast.bridge.api;

import io.nayuki.qrcodegen.QrCode;

/**
 * A QR code as an SVG path, which the page draws without the secret in it ever standing in an address.
 *
 * @param size the width and height in modules, with the quiet zone
 */
record QrImage(int size, String path) {
    /** ISO/IEC 18004 asks for a border of four modules. */
    private static final int QUIET_MODULES = 4;

    static QrImage of(String text) {
        QrCode code = QrCode.encodeText(text, QrCode.Ecc.LOW);
        StringBuilder path = new StringBuilder();
        for (int y = 0; y < code.size; y++) {
            for (int x = 0; x < code.size; x++) {
                if (code.getModule(x, y)) {
                    path.append('M').append(x + QUIET_MODULES).append(' ').append(y + QUIET_MODULES);
                    path.append("h1v1h-1z");
                }
            }
        }
        return new QrImage(code.size + 2 * QUIET_MODULES, path.toString());
    }
}
