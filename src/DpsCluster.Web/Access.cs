using System.Net;
using System.Security.Cryptography;
using System.Text;
using DpsCluster.Campaigns;
using Microsoft.AspNetCore.Http;
using Endpoint = DpsCluster.Actors.Endpoint;

namespace DpsCluster.Web;

/// <summary>Who may ask a server, and under which name.</summary>
/// <param name="token">Null if none is needed.</param>
internal sealed class Access(Endpoint listen, IPAddress address, string? token)
{
    private const string TokenVariable = "DPS_HTTP_TOKEN", FileVariable = "DPS_HTTP_TOKEN_FILE";

    public IPAddress Address => address;

    public int Port => listen.Port;

    /// <summary>For a server of results: a token is needed if one is set, and one must be set beyond loopback.</summary>
    public static Access ToResults(Endpoint listen)
    {
        var address = listen.Resolve();
        string? token = ReadToken();
        return token is not null || IPAddress.IsLoopback(address)
            ? new Access(listen, address, token)
            : throw new InputException(
                $"--http {listen} would show the store to anyone on the network. Set {TokenVariable} to a long random text, "
                + $"or {FileVariable} to a file that holds one, or use --http 127.0.0.1:{listen.Port}");
    }

    /// <summary>
    /// A web page from elsewhere can reach a loopback port by pointing its own host name at it (DNS rebinding), so only the
    /// names of loopback are answered there. The port is not compared, since a tunnel may change it.
    /// </summary>
    public bool AllowsHost(HostString asked)
    {
        string host = asked.Host.Trim('[', ']');
        return !IPAddress.IsLoopback(address)
            || (IPAddress.TryParse(host, out var literal) && IPAddress.IsLoopback(literal))
            || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || host.Equals(listen.Host, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Programs send the token as a bearer's. Browsers ask for it as a password, with any user name.</summary>
    public bool Admits(string authorization) => token is null || authorization.Split(' ', 2) is [var scheme, var given]
        && scheme.ToUpperInvariant() switch
        {
            "BEARER" => IsToken(given.Trim()),
            "BASIC" => IsToken(PasswordOf(given)),
            _ => false,
        };

    private static string PasswordOf(string basic)
    {
        byte[] bytes = new byte[basic.Length];
        return Convert.TryFromBase64String(basic, bytes, out int length)
            && Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2) is [_, var password] ? password : "";
    }

    private static string? ReadToken()
    {
        if (Environment.GetEnvironmentVariable(TokenVariable)?.Trim() is { Length: > 0 } token)
        {
            return token;
        }

        if (Environment.GetEnvironmentVariable(FileVariable) is not { Length: > 0 } path)
        {
            return null;
        }

        try
        {
            return File.ReadAllText(path).Trim() is { Length: > 0 } read
                ? read
                : throw new InputException($"{path}, which {FileVariable} names, is empty. Write a long random text into it");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot read the file of {FileVariable}: {fault.Message} Correct the path, or its rights");
        }
    }

    /// <summary>Digests are compared, so that the time taken tells neither the token nor its length.</summary>
    private bool IsToken(string given) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(given)), SHA256.HashData(Encoding.UTF8.GetBytes(token!)));
}
