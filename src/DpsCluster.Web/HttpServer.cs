using System.Net;
using System.Net.Sockets;
using DpsCluster.Actors;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using Endpoint = DpsCluster.Actors.Endpoint;

namespace DpsCluster.Web;

/// <summary>
/// Kestrel with a few read-only paths behind the rules of <see cref="Access"/>. It runs without a web host, which would read
/// ASPNETCORE_ variables, take the process's signals, and add to the start-up of every run that is watched.
/// </summary>
internal sealed class HttpServer : IHttpApplication<HttpContext>, IDisposable
{
    private const int MostConnections = 256;

    private readonly KestrelServer _kestrel;
    private readonly Access _access;
    private readonly IReadOnlyDictionary<string, RequestDelegate> _paths;

    public HttpServer(Access access, IReadOnlyDictionary<string, RequestDelegate> paths, ILoggerFactory? log)
    {
        (_access, _paths) = (access, paths);
        log ??= NullLoggerFactory.Instance;
        var listen = new IPEndPoint(access.Address, access.Port);
        var options = new KestrelServerOptions { AddServerHeader = false };
        options.Limits.MaxConcurrentConnections = MostConnections;
        options.Listen(listen);
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), log);
        _kestrel = new KestrelServer(Options.Create(options), sockets, log);
        try
        {
            _kestrel.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception refused) when (refused is IOException or SocketException)
        {
            throw new RunException(
                $"cannot listen on {listen}: {refused.GetBaseException().Message}. Choose another address or port for --http");
        }

        Port = new Uri(_kestrel.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First()).Port;
    }

    /// <summary>The port in use, which the system picks if 0 was asked for.</summary>
    public int Port { get; }

    /// <summary>A server with nothing but <c>/healthz</c>, which needs no token.</summary>
    public static HttpServer StartForHealth(Endpoint listen, ILoggerFactory? log) =>
        new(new Access(listen, listen.Resolve(), token: null), new Dictionary<string, RequestDelegate>(), log);

    public static Task ReplyAsync(HttpContext context, int status, string text)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
        return context.Response.WriteAsync($"{text}\n");
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public Task ProcessRequestAsync(HttpContext context)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        (headers.CacheControl, headers.XContentTypeOptions, headers.XFrameOptions) = ("no-store", "nosniff", "DENY");
        if (!_access.AllowsHost(request.Host))
        {
            return ReplyAsync(context, StatusCodes.Status403Forbidden, "this server answers only as localhost or 127.0.0.1");
        }

        bool health = request.Path == "/healthz";
        if (!health && !_access.Admits($"{request.Headers.Authorization}"))
        {
            headers.WWWAuthenticate = "Basic realm=\"dps\", charset=\"UTF-8\"";
            return ReplyAsync(
                context, StatusCodes.Status401Unauthorized, "give DPS_HTTP_TOKEN as the password, or as a bearer token");
        }

        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            headers.Allow = "GET, HEAD";
            return ReplyAsync(context, StatusCodes.Status405MethodNotAllowed, "this server only reads");
        }

        return health ? ReplyAsync(context, StatusCodes.Status200OK, "ok")
            : _paths.TryGetValue(request.Path.Value ?? "", out var serve) ? serve(context)
            : ReplyAsync(context, StatusCodes.Status404NotFound, $"try {string.Join(", ", [.. _paths.Keys, "/healthz"])}");
    }

    public void DisposeContext(HttpContext context, Exception? exception)
    {
    }

    /// <summary>Gives answers that are on their way a moment to leave, and then drops every connection.</summary>
    public void Dispose()
    {
        using var grace = new CancellationTokenSource(100);
        _kestrel.StopAsync(grace.Token).Wait(200);
    }
}
