using CsCheck;

namespace RetroFs.Testing;

/// <summary>Property checks whose every case is the same in each run. CsCheck's own seed fixes only the first.</summary>
public static class Seeded
{
    public static void Check<T>(Gen<T> cases, int count, Action<T> property)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (int number = 0; number < count; number++)
        {
            T value = cases.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"case {number}: {CsCheck.Check.Print(value)}", failure);
            }
        }
    }

    public static void Check<T1, T2, T3, T4>(Gen<(T1, T2, T3, T4)> cases, int count, Action<T1, T2, T3, T4> property) =>
        Check(cases, count, value => property(value.Item1, value.Item2, value.Item3, value.Item4));
}
