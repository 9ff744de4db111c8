using RetroFs.Disks;

namespace RetroFs.FileSystems;

public sealed record VerifyReport(IReadOnlyList<Finding> Findings)
{
    public bool IsDamaged => Findings.Any(finding => finding.Severity == Severity.Damage);
}

/// <param name="Code">A stable word for scripts, such as cross-link or unreadable-sector.</param>
/// <param name="Message">The fault in words, with the track and sector, but not the name of <paramref name="File"/>.</param>
public sealed record Finding(
    Severity Severity, string Code, string Message, StoredFile? File = null, SectorAddress? Sector = null);

public enum Severity
{
    /// <summary>Unusual, but no data is lost or at risk.</summary>
    Oddity,
    /// <summary>Data is lost, or the machine's next write could destroy some.</summary>
    Damage,
}

public enum SectorUse
{
    Free,
    System,
    Catalog,
    File,
    /// <summary>Marked used or holding data, though no file owns it.</summary>
    Unowned,
    Bad,
}
