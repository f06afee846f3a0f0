package io.cmhd.server.session;

import io.cmhd.model.CubeException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.time.Duration;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * What a server serves, where and to whom. Settings that would expose a model by mistake cannot be
 * made.
 *
 * @param address port 0 takes any free one
 * @param json whether to speak JSON in place of protobuf
 * @param passwords null lets anyone in
 * @param anonymous whether anyone may come in from other machines too
 * @param slowLog null sends slow queries to the server's messages
 * @param queryLog null records no statements
 */
public record ServerSettings(
    Path model,
    InetSocketAddress address,
    boolean json,
    @Nullable Path passwords,
    boolean anonymous,
    @Nullable Tls tls,
    Limits limits,
    @Nullable Path slowLog,
    Duration slowQuery,
    @Nullable Path queryLog) {
  /** Settings with no query log. */
  public ServerSettings(
      Path model,
      InetSocketAddress address,
      boolean json,
      @Nullable Path passwords,
      boolean anonymous,
      @Nullable Tls tls,
      Limits limits,
      @Nullable Path slowLog,
      Duration slowQuery) {
    this(model, address, json, passwords, anonymous, tls, limits, slowLog, slowQuery, null);
  }

  /** A PKCS #12 file with the server's key and certificate. */
  public record Tls(Path keystore, String password) {
    public KeyStore load() {
      try {
        KeyStore keys = KeyStore.getInstance(keystore.toFile(), password.toCharArray());
        for (String alias : Collections.list(keys.aliases())) {
          if (keys.isKeyEntry(alias)) {
            return keys;
          }
        }
        throw new KeyStoreException("it holds no private key");
      } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
        throw new CubeException(
            CubeException.Category.IO,
            "cannot use the keystore " + keystore + ": " + e.getMessage(),
            e);
      }
    }

    @Override
    public String toString() {
      return keystore.toString();
    }
  }

  public ServerSettings {
    if (address.isUnresolved()) {
      throw new CubeException(
          CubeException.Category.IO, "cannot find the address " + address.getHostString());
    }
    if (!address.getAddress().isLoopbackAddress() && passwords == null && !anonymous) {
      throw new CubeException(
          CubeException.Category.MODEL,
          "other machines could reach "
              + address.getHostString()
              + ": give --passwords FILE, or --allow-anonymous to let anyone read the model");
    }
  }
}
