using System.Collections.Concurrent;
using System.Diagnostics;
using Tmds.DBus.Protocol;

namespace RetroFs.Service.Tests;

/// <summary>A session bus of the test's own with a notification service on it, and an opener that only takes notes.</summary>
internal sealed class PrivateDesktop : IPathMethodHandler, IDisposable
{
    private readonly Process _daemon;
    private readonly DBusConnection _connection;
    private readonly ConcurrentQueue<(string Title, string Body)> _shown = new();
    private readonly string _opened;

    public PrivateDesktop(Sandbox box)
    {
        Sandbox.RequireLinux();
        Tool.Require("dbus-daemon");
        // Without service folders, this bus can start none of the machine's own programs.
        File.WriteAllText(box.Outside("bus.conf"), $"""
            <busconfig>
              <listen>unix:path={box.Outside("run/bus")}</listen>
              <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
            </busconfig>
            """);
        string[] arguments = ["--config-file", box.Outside("bus.conf"), "--print-address", "--nofork"];
        ProcessStartInfo start = new("dbus-daemon", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        _daemon = Process.Start(start)!;
        string address = _daemon.StandardOutput.ReadLine()!;
        box.Variables["DBUS_SESSION_BUS_ADDRESS"] = address;
        _connection = new DBusConnection(address);
        _connection.ConnectAsync().AsTask().Wait();
        _connection.AddMethodHandler(this);
        _connection.RequestNameAsync("org.freedesktop.Notifications", RequestNameOptions.None).Wait();

        _opened = box.Outside("opened");
        string programs = Directory.CreateDirectory(box.Outside("bin")).FullName;
        File.WriteAllText(_opened, "");
        File.WriteAllText($"{programs}/xdg-open", $"#!/bin/sh\necho \"$1\" >>'{_opened}'\n");
        Tool.Run("chmod", "+x", $"{programs}/xdg-open").Expect();
        box.Variables["PATH"] = $"{programs}:{Environment.GetEnvironmentVariable("PATH")}";
    }

    public bool ReadsMarkup { get; set; } = true;

    /// <summary>Whether the service takes notifications but never answers.</summary>
    public bool Hangs { get; set; }

    public (string Title, string Body)[] Shown => [.. _shown];

    public string[] Opened => File.ReadAllLines(_opened);

    string IPathMethodHandler.Path => "/org/freedesktop/Notifications";

    bool IPathMethodHandler.HandlesChildPaths => false;

    public (string Title, string Body) WaitFor(string text)
    {
        Sandbox.WaitFor(() => _shown.Any(Has), $"a notification with '{text}'");
        return _shown.First(Has);

        bool Has((string Title, string Body) shown) => shown.Body.Contains(text, StringComparison.Ordinal);
    }

    ValueTask IPathMethodHandler.HandleMethodAsync(MethodContext context)
    {
        if (context.Request is { MemberAsString: "GetCapabilities" })
        {
            using MessageWriter reply = context.CreateReplyWriter("as");
            reply.WriteArray(ReadsMarkup ? ["body", "body-markup"] : (string[])["body"]);
            context.Reply(reply.CreateMessage());
        }
        else if (context.Request is { MemberAsString: "Notify", SignatureAsString: "susssasa{sv}i" })
        {
            Reader arguments = context.Request.GetBodyReader();
            _ = (arguments.ReadString(), arguments.ReadUInt32(), arguments.ReadString());
            _shown.Enqueue((arguments.ReadString(), arguments.ReadString()));
            context.DisposesAsynchronously = Hangs;
            if (!Hangs)
            {
                using MessageWriter reply = context.CreateReplyWriter("u");
                reply.WriteUInt32((uint)_shown.Count);
                context.Reply(reply.CreateMessage());
            }
        }

        return ValueTask.CompletedTask;
    }

    public void Dispose()
    {
        _connection.Dispose();
        _daemon.Kill();
        _daemon.Dispose();
    }
}
