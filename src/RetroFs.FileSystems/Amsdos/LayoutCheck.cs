using RetroFs.Disks;
using RetroFs.Disks.Cpc;
using RetroFs.FileSystems.Cpm;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>
/// Many CP/M layouts share their sector ids, and differ in where the directory is, how large a block is, or how many of a
/// track's sectors count. A write by the wrong one destroys files, so each of these is held against what the disc contains.
/// </summary>
/// <param name="isStated">Whether the disc's first sector gives the layout.</param>
internal sealed class LayoutCheck(ICpcDisk disk, DirectoryEvidence evidence, bool isStated)
{
    private const int MostReservedTracks = 4;

    private readonly CpmFormat _format = evidence.Directory.Format;

    /// <summary>Nearly every other machine numbers its sectors so, where the CPC's other ids are nearly its own.</summary>
    private bool HasCommonIds => _format.FirstId == 1 && !isStated;

    /// <summary>DATA or SYSTEM on a disc that has no room for anything larger.</summary>
    private bool IsPlainAmsdos =>
        (_format.Name == CpcFormats.Data.Name || _format.Name == CpcFormats.System.Name)
        && disk.Sides == 1 && disk.Tracks <= ICpcDisk.MostTracksOfASmallDisc;

    public string? FindDoubt() => FindReason() is { } reason ? $"its layout is not certain: {reason}" : null;

    /// <summary>The files that start with an AMSDOS or +3DOS header, which by chance hardly any would.</summary>
    private static int CountHeaders(CpmDirectory directory) => directory.Files(0, CpmVolume.MaxUser)
        .Count(file => AmsdosHeader.Parse(file.FirstSector) is not null || file.FirstSector.StartsWith("PLUS3DOS"u8));

    private string? FindReason()
    {
        if (HasCommonIds && _format == CpcFormats.Vortex)
        {
            return "only its directory says that it is a Vortex disc";
        }

        if (!evidence.HasEntries && DoubtOfDirectory() is { } reason)
        {
            return reason;
        }

        if (!IsPlainAmsdos && !evidence.ProvesBlockSize() && evidence.HasMisfits()
            && CountHeaders(evidence.Directory) == 0)
        {
            return $"its directory does not count in the {_format.BlockSize / 1024}K blocks of {_format.Title}";
        }

        if (HasCommonIds && !evidence.ProvesBlockSize() && StraySide()?.IsFollowedByData() == true)
        {
            return $"{_format.Title} has one side, and the other holds data without a directory";
        }

        if (HasCommonIds && HasRoomForMoreEntries())
        {
            return $"its first file lies where a directory of {2 * _format.Entries} entries would end";
        }

        return isStated ? null : DoubtOfTracks();
    }

    /// <summary>The side that a single-sided format leaves out, unless that is a disc of its own.</summary>
    private CpmDirectory? StraySide()
    {
        if (_format.Sides >= disk.Sides)
        {
            return null;
        }

        var other = new DirectoryEvidence(new CpmDirectory(disk, _format with { Side = 1 - _format.Side }));
        bool isDisc = other.ProvesBlockSize() || (other.HasEntries && !other.HasMisfits());
        return isDisc ? null : other.Directory;
    }

    /// <summary>CP/M gives the first file the first block after the directory.</summary>
    private bool HasRoomForMoreEntries()
    {
        if (evidence.Directory[0].Pointer(0) != 2 * _format.DirectoryBlocks)
        {
            return false;
        }

        var larger = new CpmDirectory(disk, _format with { Entries = 2 * _format.Entries });
        return larger.Entries.Skip(_format.Entries).All(entry => entry.IsBlank || entry.HasPlainName)
            && new DirectoryEvidence(larger) is { Junk: 0 } doubled && doubled.Fitting >= evidence.Fitting;
    }

    /// <summary>An empty directory may be no directory at all, but a track that another layout reserves.</summary>
    private string? DoubtOfDirectory()
    {
        List<CpmDirectory> sides = StraySide() is { } stray ? [evidence.Directory, stray] : [evidence.Directory];
        for (int reserved = 0; reserved < MostReservedTracks * _format.Sides; reserved++)
        {
            foreach (CpmDirectory side in sides)
            {
                var moved = new DirectoryEvidence(new CpmDirectory(disk, side.Format with { Reserved = reserved }));
                if (moved.Junk == 0 && (moved.Fitting > 0 || moved.HasMisfits()) && reserved != _format.Reserved)
                {
                    return $"the directory of {_format.Title} is empty, and there is another at {moved.Directory.AddressOf(0)}";
                }
            }
        }

        return HasCommonIds && sides.Exists(side => side.IsFollowedByData())
            ? $"the directory of {_format.Title} has no file, but the disc is not blank"
            : null;
    }

    /// <summary>A sector more on a track is usually copy protection, but may be part of a denser layout.</summary>
    private string? DoubtOfTracks()
    {
        SectorAddress start = _format.AddressOf(0);
        int first = _format.FirstId, end = first + _format.Sectors;
        while (disk.HasSector(start with { Sector = first - 1 }))
        {
            first--;
        }

        while (disk.HasSector(start with { Sector = end }))
        {
            end++;
        }

        if (end - first == _format.Sectors)
        {
            return null;
        }

        int ours = CountHeaders(evidence.Directory);
        bool isUnproven = HasCommonIds
            || (ours == 0 && evidence.Fitting > 0 && evidence.Directory.HoldsData(start with { Sector = end - 1 }));
        int theirs = CountHeaders(new CpmDirectory(disk, _format with { FirstId = first, Sectors = end - first }));
        return theirs > ours || (isUnproven && theirs == ours)
            ? $"its tracks have {end - first} sectors, where {_format.Title} has {_format.Sectors}"
            : null;
    }
}
