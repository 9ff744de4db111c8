using System.Text.Json.Serialization;

namespace RetroFs.Service;

/// <summary>One line of JSON to a host, which answers with one line.</summary>
/// <param name="Unmount">The mount point to unmount, or null to ask only for the status.</param>
internal sealed record HostRequest(string? Unmount = null);

/// <param name="Service">Set by a service, and not by the host of a single mount.</param>
/// <param name="Rescued">The files that were rescued from the mount that has just ended.</param>
/// <param name="Unfinished">With the next, the rest of its <see cref="Aftermath"/>. An older host sends neither.</param>
/// <param name="Failure">Why the request failed.</param>
internal sealed record HostReply(
    IReadOnlyList<MountStatus> Mounts,
    ServiceStatus? Service = null,
    IReadOnlyList<string>? Rescued = null,
    string? Failure = null,
    IReadOnlyList<string>? Unfinished = null,
    IReadOnlyList<string>? Lost = null);

/// <summary>What the control channel reaches.</summary>
internal interface IMountHost
{
    /// <summary>Whether the process ends with its mount.</summary>
    bool EndsWithMount { get; }

    HostReply Describe();

    /// <summary>Returns once everything is saved.</summary>
    Aftermath Unmount(string mountPoint);
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(HostRequest))]
[JsonSerializable(typeof(HostReply))]
[JsonSerializable(typeof(StatusReport))]
internal sealed partial class ServiceJson : JsonSerializerContext;
