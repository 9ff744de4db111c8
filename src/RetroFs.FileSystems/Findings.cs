using RetroFs.Disks;

namespace RetroFs.FileSystems;

/// <summary>What a verifier has found so far.</summary>
internal sealed class Findings
{
    private readonly List<Finding> _findings = [];

    public VerifyReport Report => new(_findings);

    public void Add(Severity severity, string code, string message, StoredFile? file, SectorAddress? sector = null) =>
        _findings.Add(new Finding(severity, code, message, file, sector));

    /// <summary>One finding for all the sectors of a tally, if it has any.</summary>
    public void Add(Severity severity, string code, Tally sectors, string fault, StoredFile? file = null)
    {
        if (sectors.Count > 0)
        {
            Add(severity, code, $"{sectors}: {fault}", file, sectors.First);
        }
    }

    /// <summary>The two faults that a file's sectors can have on any disk.</summary>
    /// <param name="sharer">What else owns the first of the shared sectors.</param>
    public void AddSectorFaults(IDisk disk, StoredFile file, Tally unreadable, Tally shared, string? sharer)
    {
        if (unreadable.Count > 0)
        {
            Add(Severity.Damage, "unreadable-sector", unreadable, disk.Read(unreadable.First, out _).Describe(), file);
        }

        if (sharer is not null)
        {
            Add(Severity.Damage, "cross-link", shared, $"also belongs to {sharer}", file);
        }
    }
}
