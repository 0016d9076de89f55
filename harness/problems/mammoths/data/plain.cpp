// A plain correct solution: binary search on the year, with simple augmenting paths.
#include <cstdio>
#include <cstring>

const int MOST = 250;
const long long NEVER = 4000000000LL;
int humans, aliens;
long long ships[MOST], ship_rate[MOST], mammoths[MOST], mammoth_rate[MOST];
long long travel[MOST][MOST], cost[MOST][MOST];
int target[MOST];
bool visited[MOST];

long long first_year(int i, int j) {
    long long d = travel[i][j];
    long long shortfall = mammoths[j] + mammoth_rate[j] * d - ships[i];
    long long gain = ship_rate[i] - mammoth_rate[j];
    if (shortfall <= 0) return d;
    if (gain <= 0) return NEVER;
    return d + (shortfall + gain - 1) / gain;
}

bool beats(int i, int j, long long year) { return cost[j][i] <= year; }

bool attack(int j, long long year) {
    for (int i = 0; i < humans; i++) {
        if (visited[i] || !beats(i, j, year)) continue;
        visited[i] = true;
        if (target[i] < 0 || attack(target[i], year)) {
            target[i] = j;
            return true;
        }
    }
    return false;
}

bool conquered_by(long long year) {
    memset(target, -1, sizeof target);
    for (int j = 0; j < aliens; j++) {
        memset(visited, 0, sizeof visited);
        if (!attack(j, year)) return false;
    }
    return true;
}

long long read_number() {
    long long value = 0;
    return scanf("%lld", &value) == 1 ? value : 0;
}

int main() {
    while (scanf("%d %d", &humans, &aliens) == 2 && humans > 0) {
        for (int i = 0; i < humans; i++) ships[i] = read_number(), ship_rate[i] = read_number();
        for (int j = 0; j < aliens; j++) mammoths[j] = read_number(), mammoth_rate[j] = read_number();
        for (int i = 0; i < humans; i++)
            for (int j = 0; j < aliens; j++) travel[i][j] = read_number();
        for (int i = 0; i < humans; i++)
            for (int j = 0; j < aliens; j++) cost[j][i] = first_year(i, j);

        long long low = 0, high = 2000000000;
        if (!conquered_by(high)) {
            puts("IMPOSSIBLE");
            continue;
        }
        while (low < high) {
            long long middle = (low + high) / 2;
            if (conquered_by(middle)) high = middle;
            else low = middle + 1;
        }
        printf("%lld\n", low);
    }
}
